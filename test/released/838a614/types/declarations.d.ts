export interface Adapter extends Peer {
    lists(token: Token): boolean;
    makes(token: Token): boolean;
    getAll(token: Token): readonly unknown[];
    publish(offers: ReadonlyMap<Token, readonly Offer[]>): void;
    serve<T>(work: () => T): T;
    fork(): Adapter;
}
export declare function all<K extends Token>(token: K): Query<Injected<K>[]>;
export type Arguments<List> = {
    -readonly [Index in keyof List]: Injected<List[Index]>;
};
export interface AutoRestart {
    readonly delay?: number;
    readonly maxDelay?: number;
    readonly maxCrashes?: number;
}
export interface BaseContainer extends Resolver {
    readonly diagnostics: readonly Diagnostic[];
    plugs<K extends Token = string>(token?: K): readonly PlugInfo<MetadataOf<K>>[];
    createScope(provide?: readonly Provision[]): Scope;
}
export interface BuiltCatalog {
    readonly format: number;
    readonly files: readonly object[];
    readonly imports: Readonly<Record<string, () => Promise<unknown>>>;
}
export interface Change {
    readonly applied: boolean;
    readonly added: readonly string[];
    readonly removed: readonly string[];
    readonly replaced: readonly string[];
    readonly diagnostics: readonly Diagnostic[];
}
export type Class<T = unknown> = abstract new (...args: never) => T;
export interface Container extends BaseContainer {
    add(sources: Omit<Sources, 'catalog'>): Promise<Change>;
    remove(id: string): Promise<Change>;
    reload(id?: string): Promise<Change>;
    enable(id: string): Promise<Change>;
    disable(id: string): Promise<Change>;
    on(event: 'change', listener: (change: Change) => void): () => void;
}
export declare function contract<T, M extends object = Metadata>(id: string, options?: ContractOptions<T>): Contract<T, M>;
export interface Contract<T = unknown, M extends object = Metadata> {
    new (...args: unknown[]): T;
    readonly id: string;
    readonly version: string | undefined;
    readonly members: readonly string[];
    readonly formerly: readonly string[];
    readonly '~metadata'?: M;
}
export interface ContractOptions<T> {
    readonly version?: string;
    readonly members?: readonly (unknown extends T ? string : keyof T & string)[];
    readonly formerly?: readonly string[];
}
export type Contracts = Token | readonly Token[];
export interface Convention {
    readonly contract: Token;
    readonly match?: (cls: Class, file: string | undefined) => boolean;
}
export type Decorator<T = unknown, List extends readonly unknown[] = never> = <K extends new (...args: never) => T>(cls: K & Fits<K, List>, context?: ClassDecoratorContext) => K;
export type Dependency = Token | Query | Schema;
export declare function described<K extends Token>(token: K): Query<Described<Injected<K>, MetadataOf<K>>[]>;
export interface Described<T, M = Metadata> extends Omit<PlugInfo<M>, 'state'> {
    resolve(): T;
    resolveAsync(): Promise<T>;
}
export declare function describePlug(classOrInstance: object): PlugSummary;
export interface Details {
    readonly file?: string;
    readonly id?: string;
    readonly cause?: unknown;
    readonly diagnostics?: readonly Diagnostic[];
}
export interface Diagnostic {
    readonly code: ErrorCode;
    readonly severity: 'error' | 'warning' | 'info';
    readonly message: string;
    readonly file?: string;
    readonly id?: string;
    readonly cause?: unknown;
}
export declare function discover(options?: DiscoverOptions): Promise<Container>;
export interface DiscoverOptions extends Sources {
    readonly root?: string | URL;
    readonly conventions?: readonly Convention[];
    readonly contracts?: readonly Token[];
    readonly provide?: readonly Provision[];
    readonly disabled?: readonly string[];
    readonly settings?: Settings;
    readonly adapter?: Adapter;
    readonly strict?: boolean;
    readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
    readonly importer?: (url: string) => Promise<unknown>;
    readonly timeout?: number;
    readonly lazy?: boolean;
    readonly cacheDir?: string | URL;
    readonly reloadable?: boolean;
    readonly watch?: boolean;
    readonly shared?: readonly string[];
    readonly searchPaths?: readonly (string | URL)[];
}
export interface Domain {
    readonly diagnostics: readonly Diagnostic[];
    plugs<K extends Token = string>(token?: K): readonly PlugInfo<MetadataOf<K>>[];
    resolve<K extends Token>(token: K, filter?: Filter<K>): Promise<Remote<Resolved<K>>>;
    resolve<T>(token: string | symbol, filter?: Filter): Promise<Remote<T>>;
    resolveAll<K extends Token>(token: K, filter?: Filter<K>): Promise<readonly Remote<Resolved<K>>[]>;
    resolveAll<T>(token: string | symbol, filter?: Filter): Promise<readonly Remote<T>[]>;
    proxies<const List extends readonly Token[]>(...contracts: {
        [At in keyof List]: Promising<List[At]>;
    }): Promise<Readonly<Record<string, object>>>;
    restart(): Promise<void>;
    dispose(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
}
export type Each<C> = C extends readonly (infer K)[] ? K : C;
export type ErrorCode = 'AMBIGUOUS' | 'ASYNC_REQUIRED' | 'CAPTIVE_DEPENDENCY' | 'CONSTRUCT_FAILED' | 'CONTRACT_MISMATCH' | 'CYCLE' | 'DEPENDENCY_REJECTED' | 'DISABLED' | 'DISPOSED' | 'DOMAIN_CRASHED' | 'DUPLICATE_ID' | 'IMPORT_FAILED' | 'INSTALL_FAILED' | 'INVALID_OPTION' | 'INVALID_SETTINGS' | 'MISSING_DEPENDENCY' | 'NO_MATCH' | 'NOT_CLONEABLE' | 'NOT_DESCRIBED' | 'NOT_EXPORTED' | 'REPLACED' | 'SCOPE_REQUIRED' | 'STALE_CATALOG' | 'START_FAILED' | 'STOP_FAILED' | 'TIMEOUT' | 'TOO_DEEP' | 'UNKNOWN_PARAMETER' | 'VERSION_MISMATCH' | 'WATCH_FAILED';
export type Every<Takers> = [
    Takers
] extends [
    (value: infer Both) => void
] ? Both : never;
export declare function factory<K extends Token, const List extends readonly Dependency[] = [
]>(token: K, make: (...values: Extract<Arguments<List>, readonly unknown[]>) => Supplied<K> | Promise<Supplied<K>>, options?: FactoryOptions<List>): Provision;
export interface FactoryOptions<List> {
    readonly inject?: List;
    readonly lifetime?: Lifetime;
}
export type FieldContext<Value> = ClassFieldDecoratorContext<unknown, Value> | ClassAccessorDecoratorContext<unknown, Value>;
export interface Filter<K = Token> {
    readonly id?: string;
    readonly where?: (plug: PlugInfo<MetadataOf<K>>) => boolean;
}
export type Fits<K, List extends readonly unknown[]> = [
    List
] extends [
    never
] ? unknown : K extends abstract new (...args: infer Parameters) => unknown ? Arguments<List> extends Parameters ? unknown : {
    'the inject list does not fit this constructor; it passes': Arguments<List>;
} : unknown;
export declare function Inject<D extends Dependency>(dependency: D): InjectDecorator<Injected<D>>;
export interface InjectDecorator<T> {
    <Value>(target: unknown, context: FieldContext<Value> & ([
        T
    ] extends [
        Value
    ] ? unknown : {
        'the field cannot hold': T;
    })): void;
    (target: object, field: string | symbol | undefined, parameter?: number): void;
}
export type Injected<D> = D extends Query<infer T> ? T : D extends Schema<infer T> ? T : D extends Class<infer T> ? T : never;
export declare function install(spec: string, options: InstallOptions): Promise<Installation>;
export interface Installation extends InstalledPackage {
    readonly replaced?: string;
}
export interface InstalledPackage {
    readonly name: string;
    readonly version: string;
}
export interface InstallOptions extends UninstallOptions {
    readonly scripts?: boolean;
}
export type InstanceTaker<K> = K extends Class<infer T> ? (value: T) => void : (value: unknown) => void;
export declare function inversifyAdapter(container: InversifyContainer): Adapter;
export interface InversifyContainer {
    bind(token: never): unknown;
    get(token: never): unknown;
    getAll(token: never): unknown[];
}
export declare function isolate(options: IsolateOptions): Promise<Domain>;
export interface IsolateOptions extends Pick<DiscoverOptions, (typeof sharedNames)[number]> {
    readonly mode?: 'worker' | 'process';
    readonly memoryMb?: number;
    readonly permissions?: Permissions;
    readonly data?: Readonly<Record<string, unknown>>;
    readonly env?: readonly string[];
    readonly autoRestart?: boolean | AutoRestart;
}
export declare function later<D extends Token | Query>(dependency: () => D): Query<() => Injected<D>>;
export type Lifetime = 'singleton' | 'scoped' | 'transient';
export interface Marker {
    <const C extends Contracts, const List extends readonly Dependency[] = never>(contracts: C, options?: PlugOptions<List, Every<MetadataTaker<Each<C>>>>): Decorator<Every<InstanceTaker<Each<C>>>, List>;
    <const List extends readonly Dependency[] = never>(...args: [
        options?: PlugOptions<List>
    ] | [
        contracts: undefined,
        options: PlugOptions<List>
    ]): Decorator<unknown, List>;
}
export type Metadata = Readonly<Record<string, unknown>>;
export type MetadataOf<K> = K extends {
    readonly formerly: unknown;
    readonly '~metadata'?: infer M;
} ? M : Metadata;
export type MetadataTaker<K> = K extends unknown ? (value: MetadataOf<K>) => void : never;
export interface Offer {
    readonly get: () => unknown;
    readonly preferred: boolean;
    readonly type?: Class;
}
export declare function optional<K extends Token>(token: K): Query<Injected<K> | undefined>;
export interface Peer {
    has(token: Token): boolean;
    get(token: Token): unknown;
    dependenciesOf(cls: Class): readonly Dependency[] | undefined;
    build(cls: Class): unknown;
}
export interface Permissions {
    readonly read?: readonly (string | URL)[];
    readonly write?: readonly (string | URL)[];
    readonly spawn?: boolean;
    readonly workers?: boolean;
    readonly addons?: boolean;
    readonly network?: boolean;
}
export declare function perScope(token: Token): Provision;
export declare const Plug: Marker;
export declare function PlugDescription(description: string): Decorator;
export declare function PlugDisplayName(displayName: string): Decorator;
export declare class PlugError extends Error {
    readonly name: string;
    readonly code: ErrorCode;
    readonly file?: string;
    readonly id?: string;
    readonly diagnostics?: readonly Diagnostic[];
    constructor(code: ErrorCode, message: string, { cause, file, id, diagnostics }?: Details);
}
export interface PlugInfo<M = Metadata> extends PlugSummary<M> {
    readonly id: string;
    readonly version: string | undefined;
    readonly file: string | undefined;
    readonly state: 'listed' | 'imported' | 'started' | 'failed';
}
export interface PlugOptions<List extends readonly unknown[] = readonly Dependency[], M = Metadata> {
    readonly id?: string;
    readonly version?: string;
    readonly inject?: List;
    readonly lifetime?: Lifetime;
    readonly order?: number;
    readonly before?: string | readonly string[];
    readonly after?: string | readonly string[];
    readonly requires?: Readonly<Record<string, string>>;
    readonly metadata?: M;
    readonly settings?: Schema;
    readonly exclusive?: boolean;
}
export interface PlugSummary<M = Metadata> {
    readonly displayName: string;
    readonly description: string | undefined;
    readonly metadata: M;
}
export type Promising<K> = Remote<Injected<K>> extends Injected<K> ? K : 'a contract whose methods all return promises';
export interface Provision {
    readonly '~provision': 'host' | 'factory' | 'scope';
    readonly token: Token;
    readonly lifetime: Lifetime;
    readonly inject: readonly Dependency[];
    readonly create: (values: readonly unknown[]) => unknown;
}
export interface Query<T = unknown> {
    readonly '~plugwell': 'all' | 'optional' | 'later' | 'described' | 'wrapped';
    readonly target: unknown;
    readonly '~type'?: () => T;
}
export type Remote<T> = {
    readonly [Name in keyof T as Exclude<Name, symbol | 'onStart' | 'onStop' | 'then'>]: [
        NonNullable<T[Name]>
    ] extends [
        (...args: never) => unknown
    ] ? RemoteMethod<T[Name]> : Promise<Awaited<T[Name]>>;
};
export type RemoteMethod<Method> = Method extends (...args: never) => Promise<unknown> ? Method : Method extends (...args: infer Args) => infer Result ? (...args: Args) => Promise<Awaited<Result>> : Method;
export type Resolved<K> = K extends string | symbol ? unknown : Injected<K>;
export interface Resolver {
    resolve<K extends Token>(token: K, filter?: Filter<K>): Resolved<K>;
    resolve<T>(token: string | symbol, filter?: Filter): T;
    resolveAll<K extends Token>(token: K, filter?: Filter<K>): readonly Resolved<K>[];
    resolveAll<T>(token: string | symbol, filter?: Filter): readonly T[];
    resolveAsync<K extends Token>(token: K, filter?: Filter<K>): Promise<Resolved<K>>;
    resolveAsync<T>(token: string | symbol, filter?: Filter): Promise<T>;
    resolveAllAsync<K extends Token>(token: K, filter?: Filter<K>): Promise<readonly Resolved<K>[]>;
    resolveAllAsync<T>(token: string | symbol, filter?: Filter): Promise<readonly T[]>;
    dispose(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
}
export interface Schema<T = unknown> {
    readonly '~standard': {
        readonly version: 1;
        readonly validate: (value: unknown) => Verdict | Promise<Verdict>;
        readonly types?: {
            readonly output: T;
        } | undefined;
    };
}
export interface SchemaIssue {
    readonly message: string;
    readonly path?: readonly (PropertyKey | {
        readonly key: PropertyKey;
    })[] | undefined;
}
export interface Scope extends Resolver {
}
export declare const Service: Marker;
export type Settings = Readonly<Record<string, unknown>>;
export declare const sharedNames: readonly [
    "root",
    "paths",
    "ignore",
    "packages",
    "sources",
    "shared",
    "searchPaths",
    "conventions",
    "contracts",
    "provide",
    "disabled",
    "settings",
    "strict",
    "onDiagnostic",
    "timeout"
];
export interface Sources {
    readonly paths?: readonly (string | URL)[];
    readonly ignore?: readonly (string | URL)[];
    readonly modules?: readonly object[] | Readonly<Record<string, unknown>>;
    readonly packages?: readonly string[];
    readonly sources?: Readonly<Record<string, string>>;
    readonly catalog?: BuiltCatalog | {
        readonly default: BuiltCatalog;
    };
}
export type Supplied<K> = K extends string | symbol ? unknown : Injected<K>;
export type Token<T = unknown> = Class<T> | string | symbol;
export interface TraceEvent {
    readonly id?: string;
    readonly file?: string;
    readonly duration: number;
    readonly error?: unknown;
}
export declare function transfer<T extends ArrayBuffer | ArrayBufferView>(data: T): T;
export declare function tsyringeAdapter(container: TsyringeContainer): Adapter;
export interface TsyringeContainer {
    resolve(token: never): unknown;
    resolveAll(token: never): unknown[];
    isRegistered(token: never): boolean;
}
export declare function uninstall(name: string, options: UninstallOptions): Promise<InstalledPackage>;
export interface UninstallOptions {
    readonly directory: string | URL;
    readonly root?: string | URL;
    readonly keepFor?: number;
}
export declare function value<K extends Token>(token: K, instance: Supplied<K>): Provision;
export interface Verdict {
    readonly value?: unknown;
    readonly issues?: readonly SchemaIssue[] | undefined;
}
export declare function wrapped<K extends Token>(token: K): Query<Injected<K>>;
