import type { Command } from 'commander';
import type { CellLibrary } from '../../engine/design/library-cell.ts';
import type { Model } from '../../engine/design/model.ts';
import { readCircuit } from '../../engine/formats/circuit.ts';
import { note } from '../terminal/notes.ts';

export interface CircuitFlags {
  readonly tieUndriven?: boolean;
}

export function addCircuitOptions(command: Command): Command {
  return command.option('--tie-undriven', 'tie undriven nets to 0 instead of refusing the circuit');
}

export function circuitFrom(path: string, library: CellLibrary, { tieUndriven }: CircuitFlags): Model {
  return readCircuit(path, { library, tieUndriven, onNote: note });
}
