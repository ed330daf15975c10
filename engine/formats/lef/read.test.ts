import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { InputError } from '../../support/errors.ts';
import { needData, needOsu018 } from '../../testing/judges.ts';
import { folderWith, notesOf } from '../testing/circuits.ts';
import { parseLef, readLef } from './read.ts';
import { SAMPLE_LEF } from './testing/sample.ts';

const parse = (text, options = {}) => parseLef([{ file: 'a.lef', text }], options);
const near = (value) => expect.closeTo(value, 9);

test('layers: the pitch across the tracks, resistance, capacitance with both edges, and the cut below', () => {
  const { layers, site, unitsPerUm } = parse(SAMPLE_LEF);
  expect({ site, unitsPerUm }).toEqual({ site: { name: 'unit', widthUm: 0.5, heightUm: 4 }, unitsPerUm: 2000 });
  expect(layers).toMatchObject([
    {
      name: 'm1',
      direction: 'horizontal',
      pitchUm: 0.4,
      offsetUm: 0.2,
      widthUm: 0.2,
      kohmPerUm: near(0.0005),
      ffPerUm: near(0.09),
    },
    { name: 'm2', direction: 'vertical', pitchUm: 0.5, offsetUm: 0, viaKohm: 0.008, blockedShare: near(1 / 6) },
  ]);
});

test('a layer without parasitics gets the stated ones, with a note', () => {
  expect(parse(SAMPLE_LEF).layers[1]).toMatchObject({ kohmPerUm: near(0.0004), ffPerUm: near(0.1275) });
  expect(notesOf((options) => parse(SAMPLE_LEF, options))).toEqual([
    expect.stringMatching(/^a.lef:15: layers without RES/),
  ]);
});

test('macros: pins from the lower left corner, and supplies apart', () => {
  const { macros, power, ground } = parse(SAMPLE_LEF);
  expect([...macros.get('INV_X1').pins]).toEqual([
    ['A', { x: near(0.2), y: 1.5 }],
    ['Y', { x: near(1.2), y: 2 }],
  ]);
  expect(power).toEqual({ pins: ['vdd'], rail: { layer: 'm1', widthUm: near(0.4), edge: 'top' } });
  expect(ground.rail.edge).toBe('bottom');
});

test('packing, encoding, letter case, and the split and order of files change nothing', () => {
  const at = SAMPLE_LEF.indexOf('MACRO');
  const folder = folderWith({
    'a tech.LEF.gz': gzipSync(SAMPLE_LEF.slice(0, at).replaceAll('\n', '\r\n')),
    cells: Buffer.from(`\ufeff${SAMPLE_LEF.slice(at).replaceAll(' ', '\t').trimEnd()}`, 'utf16le'),
    whole: SAMPLE_LEF.replace(/MACRO|LAYER|ROUTING|END|SIZE/g, (word) => word.toLowerCase()),
  });
  for (const names of [['a tech.LEF.gz', 'cells'], ['cells', 'a tech.LEF.gz'], ['whole'], ['whole', 'a tech.LEF.gz']]) {
    expect(readLef(names.map((name) => join(folder, name)))).toEqual(parse(SAMPLE_LEF));
  }
});

test.each([
  ['WIDTH 0.2 ;', 'WIDTH wide ;', 'a.lef:9: expected a WIDTH, found "wide"'],
  ['WIDTH 0.2 ;', 'WIDTH 0.2', 'a.lef:10: expected ";"'],
  ['DIRECTION VERTICAL ;', '', 'a.lef:15: routing layer m2 needs a DIRECTION'],
  ['DIRECTION VERTICAL', 'DIRECTION HORIZONTAL', 'no vertical routing LAYER'],
  ['SIZE 1.5 BY 4 ;', '', 'a.lef:17: macro INV_X1 has no SIZE'],
  ['END INV_X1', '', 'a.lef:25: macro INV_X1 has no END'],
  ['END LIBRARY', 'MACRO FILL SIZE 1 BY 4 ; END FILL', 'a.lef:28: macro FILL is defined twice'],
  [/MACRO.*/s, '', "give the cells' LEF as well"],
  [/^.*?(?=MACRO)/s, '', 'give the technology LEF as well'],
  [/5\.8(.*)END LIBRARY/s, '5.4$1', 'cut off'],
  ['BUSBITCHARS', 'DESIGN', 'this is a DEF file'],
])('%s as %j is refused', (part, replacement, message) => {
  expect(() => parse(SAMPLE_LEF.replace(part, replacement))).toThrow(message);
});

test('a file that is cut off anywhere before its first macro ends is refused', () => {
  for (let end = 0; end < SAMPLE_LEF.indexOf('\nMACRO FILL'); end += 3) {
    expect(() => parse(SAMPLE_LEF.slice(0, end))).toThrow(InputError);
  }
});

test('sky130hd: li1 is no signal layer, and the site is the one of single rows', (context) => {
  const files = ['sky130_fd_sc_hd_merged.lef', 'sky130_fd_sc_hd.tlef'].map((name) =>
    needData(context, `libraries/${name}`),
  );
  const { layers, localLayers, site, macros, power } = readLef(files);
  expect([localLayers, layers].map((list) => list.map(({ name }) => name).join())).toEqual([
    'li1',
    'met1,met2,met3,met4,met5',
  ]);
  expect(site).toEqual({ name: 'unithd', widthUm: 0.46, heightUm: 2.72 });
  expect(macros.get('sky130_fd_sc_hd__nand2_1').widthUm).toBe(1.38);
  expect(power.pins).toEqual(['VPWR', 'VPB']);
});

test('osu018: the cells fill metal1', (context) => {
  const { layers, macros } = readLef([needOsu018(context).replace(/lib$/, 'lef')]);
  expect(macros.size).toBe(33);
  expect(layers.map(({ blockedShare }) => Math.round(blockedShare))).toEqual([1, 0, 0, 0, 0, 0]);
});
