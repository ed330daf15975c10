/** The temperature of a move that loses nothing. Smaller losses count as none. */
const COLDEST = 0.01;

/**
 * The logarithm of a move's annealing weight (Mehrotra 6.4), whose temperature is the loss in the limited quantity.
 *
 * A gain that is paid for weighs gain / loss, as there. The other printed cases would rank a small loss above no loss,
 * so they follow the stated intent instead: the weight rises with the gain and falls with the loss, everywhere.
 */
export function logWeight(gain: number, loss: number): number {
  const temperature = Math.max(loss, COLDEST) / (1 + Math.max(-loss, 0));
  return gain > 0 ? gain / temperature : gain * temperature;
}
