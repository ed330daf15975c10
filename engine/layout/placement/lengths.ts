export { treeLengthUm as netLengthUm } from '../routing/terminals.ts';
