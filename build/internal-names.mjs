/**
 * Properties that the browser build shortens. One belongs here only if no object that has it is stored, passed to
 * or from a user or a peer container, or read by another copy of plugwell, and if no code names it in a string.
 */
export const internalNames = `
  abandon abandonSince acceptedTargets afterScopes answers arity asks assertOpen beforeScopes bindingOf bindings
  bindingsOf buildsAtStart byId callees chain channels checkpoint choose composition constructionOf cursor cycle
  edges externalKeys factories factoryOf failureOf finding forgetResults generate generation getNow groupOf handsOn
  hasEnded hasPassed holder holders howToProvide invalidate isClosed isDisposed isGroup isIdle
  isPrepared isProvisional isRange isRetired leftOut loneClass lookUp lowest maker mismatches moveTo newKey obtain
  openFiles plan preparer problem providers provisionalRefOf provisions rank refOf refused rejection rejections
  reporter retire retired siteOf slots slowly standby stepOf steps table tables targets tier users vertexOf whole
  wires wrappersOf`
  .trim()
  .split(/\s+/);
