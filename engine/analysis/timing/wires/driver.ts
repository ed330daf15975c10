import type { Thresholds, TimingArc } from '../../../design/library-cell.ts';
import { lookUp, segmentOf } from '../../../library/table.ts';
import { rampOf, Waveform } from './waveform.ts';

/** A wire and its sinks as the driver sees them: a capacitor, a resistor, and another capacitor. */
export interface PiLoad {
  nearFf: number;
  nsPerFf: number;
  farFf: number;
}

/** A resistance below this share of the driver's, or a far capacitance below this share of the near one, is ignored. */
const NEGLIGIBLE = 1e-3;
const MAX_ROUNDS = 8;
const SETTLED = 1e-3;
/** Charges are compared over the output's transition, but for no more than this many ramps. */
const LONGEST_WINDOW = 1.4;
/** Ramps in time constants, from a step to one that the pole only delays. */
const RAMPS = Float64Array.from({ length: 80 }, (_, step) => 0.02 * 1.12 ** step);

/**
 * A gate on a resistive load, after Dartu, Menezes and Pileggi's effective capacitance, in the form that OpenSTA gives
 * it. The gate is a ramp behind a resistor, which is the slope of its delay over its load. The ramp is fitted to the
 * tables at the one capacitance that draws the same charge as the real load. OpenSTA solves for all unknowns at once;
 * here the ramp comes from a table, and ramp and capacitance are corrected in turn.
 */
export class Driver {
  // Set by `drive`.
  delayNs = 0;
  slewNs = 0;
  private readonly thresholds: Thresholds;
  private readonly waveform = new Waveform();
  /** For each of `RAMPS`: the time from the lower threshold to that of the delay, in time constants. */
  private readonly gaps: Float64Array;

  constructor(thresholds: Thresholds) {
    this.thresholds = thresholds;
    this.gaps = RAMPS.map((ramp) => {
      const waveform = this.waveform.setOnePole(1, ramp);
      return waveform.crossingNs(thresholds.delay) - waveform.crossingNs(thresholds.lower);
    });
  }

  drive(arc: TimingArc, inputSlewNs: number, load: PiLoad): void {
    const totalFf = load.nearFf + load.farFf;
    this.delayNs = lookUp(arc.delayNs, inputSlewNs, totalFf);
    this.slewNs = lookUp(arc.slewNs, inputSlewNs, totalFf);
    const nsPerFf = Math.abs(lookUp(arc.delayNs, inputSlewNs, totalFf + 1) - this.delayNs);
    if (nsPerFf === 0 || load.nsPerFf < NEGLIGIBLE * nsPerFf || load.farFf <= NEGLIGIBLE * load.nearFf) return;
    this.setPoles(nsPerFf, load);
    let effectiveFf = totalFf;
    for (let round = 0, slewNs = this.slewNs; round < MAX_ROUNDS; round++) {
      const rampNs = this.rampFor(slewNs, nsPerFf * effectiveFf);
      // No ramp is steep enough for a table whose slew outruns its own resistance; the whole load is the safe answer.
      if (!(rampNs > 0)) return;
      this.waveform.rampNs = rampNs;
      const windowNs = Math.min(rampOf(slewNs, this.thresholds), LONGEST_WINDOW * rampNs);
      const nextFf = this.closerTimeConstant(nsPerFf * effectiveFf, windowNs) / nsPerFf;
      const changeFf = Math.abs(nextFf - effectiveFf);
      effectiveFf = Math.min(totalFf, Math.max(load.nearFf, effectiveFf / 4, nextFf));
      if (changeFf <= SETTLED * totalFf) break;
      slewNs = lookUp(arc.slewNs, inputSlewNs, effectiveFf);
    }
    this.delayNs = lookUp(arc.delayNs, inputSlewNs, effectiveFf);
    this.slewNs = this.waveform.slewNs(this.thresholds);
  }

  private setPoles(nsPerFf: number, load: PiLoad): void {
    const { waveform } = this;
    const zeroNs = load.nsPerFf * load.farFf;
    const sumNs = nsPerFf * (load.nearFf + load.farFf) + zeroNs;
    const product = nsPerFf * Math.max(load.nearFf, NEGLIGIBLE * load.farFf) * zeroNs;
    const spreadNs = Math.sqrt(sumNs * sumNs - 4 * product);
    waveform.slowNs = (sumNs + spreadNs) / 2;
    waveform.fastNs = product / waveform.slowNs;
    waveform.slowShare = (waveform.slowNs - zeroNs) / spreadNs;
  }

  /** The ramp that gives this slew through one pole; 0 if even a step is too slow. */
  private rampFor(slewNs: number, timeConstantNs: number): number {
    const { gaps, thresholds } = this;
    const gap = (rampOf(slewNs, thresholds) * (thresholds.delay - thresholds.lower)) / timeConstantNs;
    if (gap <= gaps[0]) return 0;
    const low = segmentOf(gaps, gap);
    const share = (gap - gaps[low]) / (gaps[low + 1] - gaps[low]);
    return timeConstantNs * (RAMPS[low] + share * (RAMPS[low + 1] - RAMPS[low]));
  }

  /** One Newton step towards the single pole that draws the real load's charge within the window. */
  private closerTimeConstant(timeConstantNs: number, windowNs: number): number {
    const { slowNs, fastNs, slowShare } = this.waveform;
    const wanted = slowShare * chargeOf(slowNs, windowNs) + (1 - slowShare) * chargeOf(fastNs, windowNs);
    const left = Math.exp(-windowNs / timeConstantNs);
    const slope = windowNs * (1 + left) - 2 * timeConstantNs * (1 - left);
    return timeConstantNs + (wanted - chargeOf(timeConstantNs, windowNs)) / slope;
  }
}

/** Up to a factor that all loads share. */
function chargeOf(timeConstantNs: number, windowNs: number): number {
  return timeConstantNs * (windowNs + timeConstantNs * Math.expm1(-windowNs / timeConstantNs));
}
