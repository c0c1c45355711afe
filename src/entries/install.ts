export { install, uninstall } from '../install/install.js';
export type { Installation, InstalledPackage, InstallOptions, UninstallOptions } from '../install/install.js';
