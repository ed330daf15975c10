import {
  type CellLibrary,
  type Expression,
  FALL,
  type InputPin,
  type LibraryCell,
  type OutputPin,
  RISE,
  type Table,
  type TimingArc,
} from '../../design/library-cell.ts';
import { expressionText } from '../expression-text.ts';
import { worstOf } from '../table-algebra.ts';

type Lines = (string | Lines)[];

const EDGE_NAMES = ['rise', 'fall'];
const TEMPLATES = {
  delay: ['lu_table_template', 'input_net_transition', 'total_output_net_capacitance'],
  setup: ['lu_table_template', 'constrained_pin_transition', 'related_pin_transition'],
  energy: ['power_lut_template', 'input_transition_time', 'total_output_net_capacitance'],
  passive: ['power_lut_template', 'input_transition_time'],
} as const;

const decimal = (value: number): string => String(Number(value.toPrecision(4)));
const quoted = (values: Float64Array): string => `"${Array.from(values, decimal).join(',')}"`;
const group = (head: string, body: Lines): Lines => [`${head} {`, body, '}'];

/** Writes gates, rising flip-flops and high latches. Parallel arcs become their worst. */
export function writeLiberty(library: CellLibrary, comment: string): string {
  const templates = new Map<string, Lines>();
  const table: TableWriter = (kind, use, { slewsNs, loadsFf, values }) => {
    const [templateKind, ...variables] = TEMPLATES[use];
    const axes = [slewsNs, loadsFf].slice(0, variables.length);
    const body = variables.flatMap((variable, at) => [
      `variable_${at + 1} : ${variable};`,
      `index_${at + 1} (${quoted(axes[at])});`,
    ]);
    const key = [templateKind, ...body].join();
    if (!templates.has(key)) templates.set(key, group(`${templateKind} (${use}${templates.size})`, body));
    const width = loadsFf.length;
    const rows =
      use === 'passive'
        ? [values.filter((_, at) => at % width === 0)]
        : Array.from(slewsNs, (_, row) => values.subarray(row * width, (row + 1) * width));
    return group(`${kind} (${use}${[...templates.keys()].indexOf(key)})`, [`values (${rows.map(quoted).join(',')});`]);
  };
  const cells = [...library.cells.values()].flatMap((cell) => cellLines(cell, table));
  const body = [...headLines(library), ...[...templates.values()].flat(), ...cells];
  return `/* ${comment} */\n${indented(group(`library (${library.name})`, body), '')}`;
}

type TableWriter = (kind: string, use: keyof typeof TEMPLATES, table: Table) => Lines;

function indented(lines: Lines, indent: string): string {
  return lines.map((line) => (typeof line === 'string' ? `${indent}${line}\n` : indented(line, `${indent} `))).join('');
}

function headLines({ voltageV }: CellLibrary): Lines {
  return [
    'delay_model : table_lookup;',
    'time_unit : "1ns";',
    'voltage_unit : "1V";',
    'current_unit : "1uA";',
    'pulling_resistance_unit : "1kohm";',
    'leakage_power_unit : "1nW";',
    'capacitive_load_unit (1, ff);',
    'nom_process : 1;',
    'nom_temperature : 27;',
    `nom_voltage : ${voltageV};`,
    ...EDGE_NAMES.flatMap((edge) => [
      `input_threshold_pct_${edge} : 50;`,
      `output_threshold_pct_${edge} : 50;`,
      `slew_lower_threshold_pct_${edge} : 20;`,
      `slew_upper_threshold_pct_${edge} : 80;`,
    ]),
  ];
}

function cellLines(cell: LibraryCell, table: TableWriter): Lines {
  return group(`cell (${cell.name})`, [
    `area : ${decimal(cell.area)};`,
    `cell_leakage_power : ${decimal(cell.leakageUw * 1000)};`,
    ...storageLines(cell),
    ...cell.inputs.flatMap((pin) => inputLines(cell, pin, table)),
    ...cell.outputs.flatMap((pin) => outputLines(cell, pin, table)),
  ]);
}

function limitLines(attribute: string, limit: number): Lines {
  return Number.isFinite(limit) ? [`${attribute} : ${decimal(limit)};`] : [];
}

function functionText(cell: LibraryCell, logic: Expression): string {
  return `"${expressionText(logic, [...cell.inputs.map(({ name }) => name), 'IQ'])}"`;
}

function storageLines(cell: LibraryCell): Lines {
  if (!cell.storage) return [];
  const { trigger, clockInput, nextState, clear, preset } = cell.storage;
  const [kind, clock, data] = trigger === 'high' ? ['latch', 'enable', 'data_in'] : ['ff', 'clocked_on', 'next_state'];
  return group(`${kind} (IQ, IQN)`, [
    `${clock} : "${cell.inputs[clockInput].name}";`,
    `${data} : ${functionText(cell, nextState)};`,
    ...(clear ? [`clear : ${functionText(cell, clear)};`] : []),
    ...(preset ? [`preset : ${functionText(cell, preset)};`] : []),
  ]);
}

function inputLines({ inputs, storage }: LibraryCell, pin: InputPin, table: TableWriter): Lines {
  const clock = storage && inputs[storage.clockInput];
  const body: Lines = [
    'direction : input;',
    `capacitance : ${decimal(pin.capacitanceFf)};`,
    ...EDGE_NAMES.map((edge, at) => `${edge}_capacitance : ${decimal(pin.edgeCapacitanceFf[at])};`),
    ...limitLines('max_transition', pin.maxSlewNs),
  ];
  if (pin === clock) body.push('clock : true;');
  if (pin.energyFj) body.push(...group('internal_power ()', table('power', 'passive', pin.energyFj)));
  if (pin.setupNs && clock) {
    const check = [
      `related_pin : "${clock.name}";`,
      `timing_type : setup_${storage.trigger === 'high' ? 'falling' : 'rising'};`,
      ...pin.setupNs.flatMap((setup, edge) => table(`${EDGE_NAMES[edge]}_constraint`, 'setup', setup)),
    ];
    body.push(...group('timing ()', check));
  }
  return group(`pin (${pin.name})`, body);
}

function outputLines(cell: LibraryCell, pin: OutputPin, table: TableWriter): Lines {
  const body: Lines = ['direction : output;'];
  if (pin.logic) body.push(`function : ${functionText(cell, pin.logic)};`);
  body.push(...limitLines('max_capacitance', pin.maxLoadFf), ...limitLines('max_transition', pin.maxSlewNs));
  cell.inputs.forEach(({ name }, input) => {
    const related = `related_pin : "${name}";`;
    const arcs = pin.arcs.filter((arc) => arc.input === input);
    for (const [attribute, members] of timingGroups(arcs, input === cell.storage?.clockInput)) {
      const tables = EDGE_NAMES.flatMap((edge, outputEdge) => {
        const alike = members.filter((arc) => arc.outputEdge === outputEdge);
        if (alike.length === 0) return [];
        return [
          ...table(`cell_${edge}`, 'delay', worstOf(alike.map(({ delayNs }) => delayNs))),
          ...table(`${edge}_transition`, 'delay', worstOf(alike.map(({ slewNs }) => slewNs))),
        ];
      });
      if (members.length > 0) body.push(...group('timing ()', [related, attribute, ...tables]));
    }
    const energy = pin.energyFj[input];
    if (energy) body.push(...group('internal_power ()', [related, ...table('power', 'energy', energy)]));
  });
  return group(`pin (${pin.name})`, body);
}

function timingGroups(arcs: TimingArc[], isClock: boolean): [attribute: string, arcs: TimingArc[]][] {
  if (isClock) return [['timing_type : rising_edge;', arcs]];
  const caused = (rise: number): TimingArc[] =>
    arcs.filter(({ inputEdge, outputEdge }) => (inputEdge === RISE) === (outputEdge === rise));
  return [
    ['timing_sense : positive_unate;', caused(RISE)],
    ['timing_sense : negative_unate;', caused(FALL)],
  ];
}
