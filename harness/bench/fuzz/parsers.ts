import type { CellLibrary } from '../../../engine/design/library-cell.ts';
import { parseRecording } from '../../../engine/formats/activity/read.ts';
import { writeBlif } from '../../../engine/formats/blif/write.ts';
import { parseGenlib } from '../../../engine/formats/genlib/read.ts';
import { parseLiberty } from '../../../engine/formats/liberty/read.ts';
import { writeVerilog } from '../../../engine/formats/verilog/write.ts';
import { parseCircuit } from '../../../engine/frontend/circuit.ts';
import { readLibrary } from '../../../engine/frontend/library/load.ts';
import { builtInLibraryPath } from '../../../engine/library/built-in/path.ts';
import { lookUp } from '../../../engine/library/table.ts';
import { messageOf } from '../../../engine/support/errors.ts';
import type { PreparedCase } from '../../../suites/prepare.ts';
import { LAYOUT_PARSERS } from './layout-parsers.ts';
import { FILE, filesIn, fixtures, ofText, onDisk, type Parser, type Reader, requireFinite } from './parser.ts';

const BINARY_AIGER = 'aig 6 2 1 2 3\n8 1\n8\n13\n\x04\x02\x04\x03\x01\x02i0 a\no1 z\nc\n';

/** Whatever is read must also be written, in a form that reads again. */
function circuitReader(extension: string): () => Reader {
  return () => {
    const options = { library: readLibrary([builtInLibraryPath()]), onNote: (): void => {} };
    return (bytes) => {
      const model = parseCircuit(bytes, `${FILE}.${extension}`, options);
      try {
        const copies = [
          parseCircuit(writeBlif(model), 'a.blif', options),
          parseCircuit(writeVerilog(model), 'a.v', options),
        ];
        if (copies.some(({ outputs }) => outputs.length !== model.outputs.length)) throw new Error('it lost an output');
      } catch (error) {
        throw new Error(`what was written from it is wrong: ${messageOf(error)}`);
      }
    };
  };
}

function checkLibrary({ cells }: CellLibrary): void {
  for (const { area, leakageUw, inputs, outputs } of cells.values()) {
    const delaysNs = outputs.flatMap(({ arcs }) => arcs.map(({ delayNs }) => lookUp(delayNs, 0.2, 3)));
    requireFinite([area, leakageUw, ...inputs.map(({ capacitanceFf }) => capacitanceFf), ...delaysNs]);
  }
}

function recordingReader(): Reader {
  return ofText((text, file) => requireFinite([parseRecording(text, file).durationNs]));
}

/** Every parser of ours, by the name that `npm run bench -- fuzz` takes. */
export const PARSERS: Readonly<Record<string, Parser>> = {
  blif: { samples: fixtures('logic.blif', 'mapped.blif'), reader: circuitReader('blif') },
  pla: { samples: fixtures('table.pla', 'on-off.pla'), reader: circuitReader('pla') },
  bench: { samples: fixtures('gates.bench'), reader: circuitReader('bench') },
  aiger: {
    samples: () => [...fixtures('ascii.aag')(), Buffer.from(BINARY_AIGER, 'latin1')],
    reader: circuitReader('aag'),
  },
  verilog: { samples: fixtures('netlist.v'), reader: circuitReader('v') },
  liberty: {
    samples: fixtures('cells.lib', 'registers.lib'),
    reader: () => ofText((text, file) => parseLiberty(text, file).forEach(checkLibrary)),
  },
  genlib: {
    samples: fixtures('cells.genlib'),
    reader: () => ofText((text, file) => checkLibrary(parseGenlib(text, file))),
  },
  saif: { samples: fixtures('run.saif'), reader: recordingReader },
  vcd: { samples: fixtures('run.vcd'), reader: recordingReader },
  ...LAYOUT_PARSERS,
  suite: {
    samples: fixtures('suite.json'),
    reader: async (folder) => onDisk(folder, (await import('../../../suites/suite.ts')).loadSuite),
  },
  config: {
    samples: fixtures('config.json'),
    reader: async () => ofText((await import('../../project/config.ts')).parseConfig),
  },
  record: {
    samples: filesIn('harness/promises/fixtures', 'run-v1.json'),
    reader: async () => ofText((await import('../../records/record-schema.ts')).parseRecord),
  },
  golden: {
    samples: filesIn('golden/data', 'C17.json'),
    async reader(folder) {
      const { readGolden } = await import('../../../golden/golden-file.ts');
      const { circuitHash } = JSON.parse(this.samples()[0].toString());
      return onDisk(folder, (goldenFile) => readGolden({ goldenFile, circuitHash, name: 'C17' } as PreparedCase));
    },
  },
};
