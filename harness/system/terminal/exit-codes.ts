/** A verdict against: a regression, a mismatch, a missed constraint. */
export const EXIT_AGAINST = 1;
/** The job could not be done. */
export const EXIT_NOT_DONE = 2;
