import type { Flow } from './flow.ts';
import { reorderingFlow } from './parts/reordering-flow.ts';

/** Mehrotra's OPT-P: less power, within a limit on delay. */
export const optP: Flow = reorderingFlow('power');
