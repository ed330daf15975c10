/** Git sets these for its hooks. Passed on, they would aim work in another checkout at the user's index. */
const TIED_TO_ONE_CHECKOUT = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_PREFIX', 'GIT_COMMON_DIR'];

/** The environment for git, builds and engines. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !TIED_TO_ONE_CHECKOUT.includes(name)));
}

/** The author of the commits that gatewatch makes, which must work where no identity is configured. */
export const OWN_IDENTITY = {
  GIT_AUTHOR_NAME: 'gatewatch',
  GIT_AUTHOR_EMAIL: 'gatewatch@invalid',
  GIT_COMMITTER_NAME: 'gatewatch',
  GIT_COMMITTER_EMAIL: 'gatewatch@invalid',
};
