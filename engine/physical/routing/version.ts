/** Raise it with any change that moves a routed wire or its parasitics: results of different versions are never compared. */
export const ROUTER_VERSION = 1;
