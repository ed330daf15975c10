/** The weights of the cost that the annealer lowers. */
export class Prices {
  perArea = 0;
  perUw = 0;
  /** For each fJ that a cycle uses. */
  perFj = 0;
  /** For each ns of the circuit's delay. */
  perNs = 0;
  /** 1 / softness: a path that is one softness shorter has 1 / e of the penalty. */
  sharpness = 0;
  /** For a load of twice a gate's limit. */
  perOverload = 0;
}
