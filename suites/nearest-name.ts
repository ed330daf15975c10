export { nearestName } from '../engine/support/nearest-name.ts';
