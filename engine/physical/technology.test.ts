import { expect, test } from 'vitest';
import { parseLef } from '../formats/lef/read.ts';
import { SAMPLE_LEF } from '../formats/lef/testing/sample.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { Catalog, inputCapacitanceFf } from '../library/catalog.ts';
import { needData } from '../testing/judges.ts';
import { builtIn, randomNetlist, sky130 } from '../testing/netlists.ts';
import { cellAreasUm2, placeableConditions, technologyOf, wireFfPerUm, wireKohmPerUm } from './technology.ts';

const withLef = (text) => ({ ...builtIn, technology: parseLef([{ file: 'a.lef', text }]) });

test('cells without a macro are barred from synthesis, and refused by name in a netlist', () => {
  const conditions = withLef(SAMPLE_LEF);
  const { library } = placeableConditions(conditions);
  expect([...library.cells.values()].filter((cell) => !cell.dontUse).map(({ name }) => name)).toEqual(['INV_X1']);
  expect(placeableConditions(conditions).library).toBe(library);
  expect(() => cellAreasUm2(randomNetlist(1), conditions.technology)).toThrow(/cell \w+ has no macro/);
  expect(placeableConditions(builtIn)).toBe(builtIn);
});

test.each([
  [/INV_X1/g, 'OTHER'],
  [/\bY\b/g, 'Z'],
  ['1.5 BY 4', '1.5 BY 8'],
])('a LEF that fits no cell of the library is refused: %s', (part, replacement) => {
  expect(() => technologyOf(withLef(SAMPLE_LEF.replace(part, replacement)))).toThrow('describe no cell');
});

test.for([undefined, 'lib2.genlib', 'asap7/asap7sc7p5t_INVBUF_RVT_TT_nldm_220122.lib.gz'])(
  'a derived technology is in proportion to the cells of %s',
  (file, context) => {
    const conditions = file ? loadConditions({ liberty: [needData(context, `libraries/${file}`)] }) : builtIn;
    const technology = technologyOf(conditions);
    const cells = [...conditions.library.cells.values()].filter(({ area }) => area > 0);
    for (const { name, area } of cells) {
      const { widthUm, heightUm } = technology.macros.get(name);
      expect(Math.abs((widthUm * heightUm) / area - 1)).toBeLessThan(0.1);
    }
    const inverter = cells.filter((cell) => cell.inputs.length === 1).toSorted((a, b) => a.area - b.area)[0];
    const share = (wireFfPerUm(technology) * technology.site.heightUm) / inputCapacitanceFf(inverter);
    expect(share).toBeCloseTo(0.15, 1);
    expect(wireKohmPerUm(technology)).toBeGreaterThan(0);
  },
);

test("the technology derived for sky130hd is near its LEF's", (context) => {
  const conditions = loadConditions(sky130(context));
  const { site, macros } = technologyOf(conditions);
  expect(site.heightUm).toBeCloseTo(2.72, 1);
  expect(site.widthUm).toBeCloseTo(0.46, 1);
  expect(macros.get(Catalog.of(conditions.library).inverter.cells[0].name).widthUm).toBeCloseTo(1.38, 1);
});
