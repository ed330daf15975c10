import type { Table } from '../../design/library-cell.ts';
import { FLAT_AXIS } from '../../library/table-algebra.ts';
import { range } from '../../support/arrays.ts';
import type { Group } from './group.ts';
import { NumberReader } from './numbers.ts';
import type { Units } from './units.ts';

/** Which of our two axes a template's variable is. Along an `other` axis, the first point is taken. */
type Role = 'slew' | 'load' | 'clock slew' | 'other';

const ROLES = new Map<string, Role>([
  ['input_net_transition', 'slew'],
  ['input_transition_time', 'slew'],
  ['constrained_pin_transition', 'slew'],
  ['total_output_net_capacitance', 'load'],
  ['related_pin_transition', 'clock slew'],
  ['related_out_total_output_net_capacitance', 'other'],
  ['equal_or_opposite_output_net_capacitance', 'other'],
]);
const INDEXES = ['index_1', 'index_2', 'index_3'];

interface Template {
  readonly group: Group;
  /** Read at first use: templates of what the engine skips may have any variables. */
  roles?: readonly Role[];
}

/** The points of an index, rising, and where each stands among the `length` that the file lists. */
interface Axis {
  readonly points: Float64Array;
  readonly length: number;
  /** Absent where the file's points rise, as they should. */
  readonly places?: readonly number[];
}

/** An axis, and the distance between its points in the file's values. */
interface Layout {
  readonly axis: Axis;
  readonly stride: number;
}

const FLAT: Layout = { axis: { points: FLAT_AXIS, length: 1 }, stride: 0 };

/** Reads the tables of one library, with its own templates and units. */
export class TableReader {
  private readonly units: Units;
  private readonly numbers: NumberReader;
  private readonly timeTemplates = new Map<string, Template>();
  private readonly energyTemplates = new Map<string, Template>();
  /** By their text: the tables of a cell mostly repeat the same few axes. */
  private readonly slewAxes = new Map<string, Axis>();
  private readonly loadAxes = new Map<string, Axis>();

  constructor(library: Group, units: Units) {
    this.units = units;
    this.numbers = new NumberReader(library.source);
    for (const group of library.all('lu_table_template')) this.timeTemplates.set(group.name, { group });
    for (const group of library.all('power_lut_template')) this.energyTemplates.set(group.name, { group });
  }

  time(table: Group): Table {
    const { name } = table;
    return this.read(table, this.timeTemplates.get(name) ?? this.energyTemplates.get(name), this.units.ns);
  }

  energy(table: Group): Table {
    const { name } = table;
    return this.read(table, this.energyTemplates.get(name) ?? this.timeTemplates.get(name), this.units.fj);
  }

  private read(table: Group, template: Template | undefined, scale: number): Table {
    const span = table.span('values');
    if (!span) throw table.error(`${table.kind} has no values`);
    if (template) template.roles ??= rolesOf(template.group);
    else if (table.name !== 'scalar' && table.name !== '')
      throw table.error(`there is no template named ${table.name}`);
    const given = this.numbers.read(span, scale);
    let slews = FLAT;
    let loads = FLAT;
    let size = 1;
    for (let index = (template?.roles?.length ?? 0) - 1; template?.roles && index >= 0; index--) {
      const role = template.roles[index];
      const axis = this.axis(table.has(INDEXES[index]) ? table : template.group, INDEXES[index], role);
      if (axis.points.length > 1 && role === 'slew') slews = { axis, stride: size };
      else if (axis.points.length > 1 && role !== 'other') loads = { axis, stride: size };
      size *= axis.length;
    }
    if (given.length !== size) {
      throw table.error(`${table.kind} has ${given.length} values where its axes call for ${size}`, 'values');
    }
    return { slewsNs: slews.axis.points, loadsFf: loads.axis.points, values: arranged(given, slews, loads) };
  }

  private axis(owner: Group, attribute: string, role: Role): Axis {
    const span = owner.span(attribute);
    if (!span) throw owner.error(`neither the table nor its template ${owner.name} gives ${attribute}`);
    const known = role === 'load' ? this.loadAxes : this.slewAxes;
    const key = owner.source.text.slice(span.start, span.end);
    let axis = known.get(key);
    if (!axis) {
      axis = axisOf(this.numbers.read(span, role === 'load' ? this.units.ff : this.units.ns));
      if (axis.length === 0) throw owner.error(`${attribute} lists no numbers`, attribute);
      known.set(key, axis);
    }
    return axis;
  }
}

function rolesOf(template: Group): Role[] {
  const roles: Role[] = [];
  for (const attribute of ['variable_1', 'variable_2', 'variable_3']) {
    const variable = template.text(attribute);
    if (variable === undefined) break;
    const role = ROLES.get(variable);
    if (!role || roles.includes(role)) throw template.error(`a table over ${variable} is not supported`, attribute);
    roles.push(role);
  }
  return roles;
}

/** Memory compilers repeat points and list them out of order. Of equal points, one counts. */
function axisOf(given: Float64Array): Axis {
  const { length } = given;
  if (given.every((point, at) => at === 0 || point > given[at - 1])) return { points: given, length };
  const places = range(length)
    .sort((a, b) => given[a] - given[b])
    .filter((place, at, sorted) => given[place] !== given[sorted[at + 1]]);
  return { points: Float64Array.from(places, (place) => given[place]), length, places };
}

/** The values with one row for each slew. */
function arranged(given: Float64Array, slews: Layout, loads: Layout): Float64Array {
  const [rows, columns] = [slews.axis.points.length, loads.axis.points.length];
  const isInOrder = loads.stride === 1 && slews.stride === columns && !slews.axis.places && !loads.axis.places;
  if (isInOrder && given.length === rows * columns) return given;
  const values = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    const start = (slews.axis.places?.[row] ?? row) * slews.stride;
    for (let column = 0; column < columns; column++) {
      values[row * columns + column] = given[start + (loads.axis.places?.[column] ?? column) * loads.stride];
    }
  }
  return values;
}
