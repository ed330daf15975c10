/** A sink is a cell's input pin or an output bit. One number tells both which kind and which one. */

export const sinkOfPin = (pin: number): number => 2 * pin;
export const sinkOfOutput = (bit: number): number => 2 * bit + 1;
export const isOutputSink = (sink: number): boolean => (sink & 1) === 1;
/** The pin, or the bit. */
export const indexOfSink = (sink: number): number => sink >> 1;
