import { Timer } from '../../../engine/analysis/timing/timer.ts';
import { parseSdc } from '../../../engine/constraints/sdc/read.ts';
import { TCL_LIMITS } from '../../../engine/constraints/tcl/errors.ts';
import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { parseDef } from '../../../engine/formats/def/read.ts';
import { parseLef } from '../../../engine/formats/lef/read.ts';
import { startsSavedDesign } from '../../../engine/formats/saved/read.ts';
import { writeSavedDesign } from '../../../engine/formats/saved/write.ts';
import { parseSpef } from '../../../engine/formats/spef/read.ts';
import { writeVerilog } from '../../../engine/formats/verilog/write.ts';
import { parseCircuit } from '../../../engine/frontend/circuit.ts';
import { loadConditions } from '../../../engine/frontend/load-conditions.ts';
import { technologyOf } from '../../../engine/physical/technology.ts';
import { FILE, fixtures, ofText, type Parser, type Reader, requireFinite } from './parser.ts';
import { asSavedDesign, asText } from './saved-blocks.ts';

/** Many edits make a loop endless, and each would take seconds to reach the real limit. `limits` tries that one. */
const SDC_STEPS = 30_000;
const REGION = { left: 0, bottom: 0, right: 10, top: 10 };

const textOf = (name: string): string => fixtures(name)()[0].toString();

/** For a format that describes a netlist. Each input gets a fresh one. */
function ofNetlist(parse: (text: string, model: Model, conditions: Conditions) => unknown): () => Reader {
  return () => {
    const [conditions, verilog] = [loadConditions(), textOf('small.v')];
    return ofText((text) => parse(text, parseCircuit(verilog, 'small.v', conditions), conditions));
  };
}

function requireTimeable(model: Model, conditions: Conditions): void {
  const timer = new Timer(model, conditions);
  if (Number.isNaN(timer.delayNs())) throw new Error('the delay is not a number');
  timer.dispose();
}

/** A placed netlist with wires, whole and as text, and a hierarchy of primitives. */
function savedDesigns(): Buffer[] {
  const conditions = loadConditions();
  const placed = parseCircuit(textOf('small.v'), 'small.v', conditions);
  placed.placement = parseDef(textOf('small.def'), 'small.def', placed, technologyOf(conditions));
  parseSpef(textOf('small.spef'), 'small.spef', placed);
  const logic = parseCircuit(textOf('logic.blif'), 'logic.blif', { keepHierarchy: true });
  const saved = [placed, logic].map(writeSavedDesign);
  return [...saved.map(asText), ...saved.map(asText), saved[0]];
}

function savedDesignReader(): Reader {
  const { library } = loadConditions();
  return (input) => {
    const bytes = startsSavedDesign(input) ? input : asSavedDesign(input);
    const model = parseCircuit(bytes, FILE, { library });
    writeVerilog(model);
    if (model.placement) parseCircuit(bytes, FILE, { library, region: REGION });
  };
}

function readSdc(text: string, model: Model, conditions: Conditions): void {
  const { steps } = TCL_LIMITS;
  Object.assign(TCL_LIMITS, { steps: SDC_STEPS });
  try {
    requireTimeable(model, parseSdc(text, FILE, { model, conditions, environment: {} }));
  } finally {
    Object.assign(TCL_LIMITS, { steps });
  }
}

export const LAYOUT_PARSERS: Readonly<Record<string, Parser>> = {
  sdc: {
    samples: fixtures('constraints.sdc', 'script.sdc'),
    reader: ofNetlist(readSdc),
  },
  spef: {
    samples: fixtures('small.spef'),
    reader: ofNetlist((text, model, conditions) => {
      parseSpef(text, FILE, model);
      requireTimeable(model, conditions);
    }),
  },
  lef: {
    samples: fixtures('cells.lef'),
    reader: () =>
      ofText((text, file) => {
        const { layers } = parseLef([{ text, file }]);
        requireFinite(layers.flatMap(({ pitchUm, kohmPerUm, ffPerUm }) => [pitchUm, kohmPerUm, ffPerUm]));
      }),
  },
  def: {
    samples: fixtures('small.def'),
    reader: ofNetlist((text, model, conditions) => parseDef(text, FILE, model, technologyOf(conditions))),
  },
  saved: { samples: savedDesigns, reader: savedDesignReader },
};
