import type { Point } from './placement.ts';

export interface RoutingLayer {
  readonly name: string;
  readonly direction: 'horizontal' | 'vertical';
  readonly pitchUm: number;
  readonly widthUm: number;
  readonly kohmPerUm: number;
  /** At the least spacing. */
  readonly ffPerUm: number;
}

/** The outline of a library cell. */
export interface Macro {
  readonly widthUm: number;
  readonly heightUm: number;
  /** The middle of each signal pin, from the lower left corner of the upright cell. */
  readonly pins: ReadonlyMap<string, Point>;
}

/** What placement and routing know of a process. */
export interface Technology {
  readonly site: { readonly name: string; readonly widthUm: number; readonly heightUm: number };
  /** From the bottom up; only those that signals may use. */
  readonly layers: readonly RoutingLayer[];
  /** By the name of the library cell. */
  readonly macros: ReadonlyMap<string, Macro>;
}
