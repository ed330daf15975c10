import { isLatch } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { quoted } from '../../reading/source.ts';
import { range } from '../../support/arrays.ts';
import { spanIn } from '../tcl/lists.ts';
import { attributeOf, filtered } from './attributes.ts';
import { ClockNetwork } from './clock-network.ts';
import type { Draft } from './draft.ts';
import { handleOf, KINDS, type Kind, type SdcObject } from './objects.ts';
import { Ignored, type SdcCommand, type Statement, wordFor } from './statement.ts';

const ofKind = (kind: Kind, indexes: readonly number[]): SdcObject[] => indexes.map((index) => ({ kind, index }));

function distinct(found: readonly SdcObject[]): SdcObject[] {
  return [...new Map(found.map((object) => [handleOf(object), object])).values()];
}

function getter(kind: Kind): SdcCommand {
  return {
    options:
      '-hierarchical -regexp -nocase -quiet -exact -leaf -filter= -of_objects= !-include_generated_clocks !-hsc=',
    operands: [0, Infinity],
    run(statement, draft) {
      const matching = {
        isRegex: statement.has('-regexp'),
        ignoresCase: statement.has('-nocase'),
        isHierarchical: statement.has('-hierarchical'),
      };
      const complain = (text: string): void => (statement.has('-quiet') ? undefined : statement.note(text));
      const matched = (item: string): SdcObject[] => {
        const given = draft.objects.ofHandle(item);
        const pattern = given ? draft.objects.nameOf(given) : item;
        const found = given?.kind === kind ? [given] : draft.finder.find(kind, pattern, matching);
        draft.hasMissed ||= found.length === 0 && !statement.has('-quiet');
        if (found.length === 0) complain(`no ${wordFor(kind)} matches ${quoted(pattern)}`);
        return found;
      };
      const patternsIn = (text: string): string[] =>
        matching.isRegex ? text.trim().split(/\s+/) : statement.items(text);
      const [owners, filter] = [statement.value('-of_objects'), statement.value('-filter')];
      const found = distinct(
        owners === undefined
          ? (statement.operands.length > 0
              ? statement.operands.flatMap(patternsIn)
              : [matching.isRegex ? '.*' : '*']
            ).flatMap(matched)
          : relatives(draft, statement.objectsOrNone(owners), kind),
      );
      const kept = filter === undefined ? found : filtered(draft, found, filter);
      if (kept.length === 0 && (found.length > 0 || owners !== undefined)) complain(`no ${wordFor(kind)} is left`);
      return kept;
    },
  };
}

/** For `-of_objects`. */
function relatives(draft: Draft, owners: readonly SdcObject[], kind: Kind): SdcObject[] {
  const { objects, tcl } = draft;
  const { model } = objects;
  const pinsOn = (net: number): number[] => (net === NONE ? [] : [model.driverPin(net), ...model.sinks(net)]);
  const pins = (): number[] =>
    distinct(owners).flatMap((owner) => {
      const own =
        owner.kind === 'pin'
          ? [owner.index]
          : owner.kind === 'cell'
            ? objects.pinsOf(owner.index)
            : pinsOn(objects.netOf(owner));
      tcl.spend(own.length / 2);
      return own.filter((pin) => pin !== NONE && objects.cells.of(model.pinCell(pin)));
    });
  const nets = (): number[] => [
    ...owners.map((owner) => objects.netOf(owner)),
    ...pins().map((pin) => model.pinNet(pin)),
  ];
  if (kind === 'pin') return ofKind(kind, pins());
  if (kind === 'cell')
    return ofKind(
      kind,
      pins().map((pin) => model.pinCell(pin)),
    );
  if (kind === 'net')
    return ofKind(
      kind,
      nets().filter((net) => net !== NONE),
    );
  if (kind === 'clock') {
    const network = new ClockNetwork(draft);
    return ofKind(
      kind,
      owners.flatMap((owner) => network.at(owner).map(({ clock }) => clock)),
    );
  }
  if (kind !== 'port') throw new Ignored('its option -of_objects is not supported');
  const wanted = new Set(nets());
  return ports(draft, (port) => wanted.has(objects.netOf(port)));
}

function ports({ objects, tcl }: Draft, fits: (port: SdcObject) => boolean): SdcObject[] {
  tcl.spend(objects.count('port') / 8);
  return ofKind('port', range(objects.count('port'))).filter(fits);
}

function allPorts(isInput: boolean): SdcCommand {
  return {
    options: '-no_clocks -clock= !-edge_triggered !-level_sensitive',
    operands: [0, 0],
    run(statement, draft) {
      const sources = new Set(
        statement.has('-no_clocks') ? draft.clocks.flatMap((clock) => clock.sources.map(handleOf)) : [],
      );
      const clocks =
        statement.has('-clock') && statement.objects(statement.needed('-clock'), ['clock']).map(({ index }) => index);
      const isTimed = ({ index }: SdcObject): boolean =>
        !clocks || draft.port(index).delays.some(({ clock }) => clocks.includes(clock));
      return ports(
        draft,
        (port) => draft.objects.isInput(port) === isInput && !sources.has(handleOf(port)) && isTimed(port),
      );
    },
  };
}

const allRegisters: SdcCommand = {
  options:
    '-clock= -cells -data_pins -clock_pins -output_pins -async_pins -edge_triggered -level_sensitive -no_hierarchy',
  operands: [0, 0],
  run(statement, draft) {
    const { objects } = draft;
    const clocks =
      statement.has('-clock') && statement.objects(statement.needed('-clock'), ['clock']).map(({ index }) => index);
    const network = clocks && new ClockNetwork(draft);
    draft.tcl.spend(objects.registers.length);
    const cells = objects.registers.filter((cell) => {
      const [own, rival] = isLatch(objects.masterOf(cell))
        ? ['-level_sensitive', '-edge_triggered']
        : ['-edge_triggered', '-level_sensitive'];
      return (
        statement.wants(own, rival) &&
        (!network || network.atRegister(cell).some(({ clock }) => clocks.includes(clock)))
      );
    });
    const wantsPins = statement.options.some(([option]) => option.endsWith('_pins'));
    const pins = wantsPins ? cells.flatMap((cell) => objects.pinsOf(cell)) : [];
    return wantsPins
      ? ofKind(
          'pin',
          pins.filter((pin) => statement.has(`-${objects.roleOf(pin) ?? 'async'}_pins`)),
        )
      : ofKind('cell', cells);
  },
};

/** The second collection's patterns are matched against the kinds in the first. */
function twoCollections(statement: Statement, first = statement.operands[0]): [SdcObject[], SdcObject[]] {
  const base = statement.objectsOrNone(first);
  const kinds = base.length > 0 ? [...new Set(base.map(({ kind }) => kind))] : [];
  return [base, statement.objectsOrNone(statement.operands[1], [...new Set([...kinds, ...KINDS])])];
}

function united(statement: Statement, first?: string): SdcObject[] {
  const all = twoCollections(statement, first).flat();
  return statement.has('-unique') ? distinct(all) : all;
}

const names: SdcCommand = {
  operands: [1, 1],
  run(statement, { objects, tcl }) {
    const all = statement.objectsOrNone(statement.operands[0]).map((object) => objects.nameOf(object));
    return all.length === 1 ? all[0] : tcl.listOf(all);
  },
};

const attribute: SdcCommand = {
  options: '-quiet',
  operands: [2, 2],
  run(statement, draft) {
    const [owners, name] = statement.operands;
    const values = statement.objectsOrNone(owners).map((object) => attributeOf(draft, object, name));
    return values.length === 1 ? values[0] : draft.tcl.listOf(values);
  },
};

export const QUERIES: Readonly<Record<string, SdcCommand>> = {
  ...Object.fromEntries(KINDS.flatMap((kind) => [`get_${kind}`, `get_${kind}s`].map((name) => [name, getter(kind)]))),
  all_inputs: allPorts(true),
  all_outputs: allPorts(false),
  all_clocks: { operands: [0, 0], run: (_, { clocks }) => ofKind('clock', range(clocks.length)) },
  all_registers: allRegisters,
  current_design: {
    operands: [0, 1],
    run(statement, { objects }) {
      const [name] = statement.operands;
      const own = objects.model.entity.name;
      if (name && name !== own && !objects.ofHandle(name))
        statement.note(`the design is ${quoted(own)}, not ${quoted(name)}`);
      return ofKind('design', [0]);
    },
  },
  remove_from_collection: {
    options: '-intersect',
    operands: [2, 2],
    run(statement) {
      const [base, other] = twoCollections(statement);
      const named = new Set(other.map(handleOf));
      return base.filter((object) => named.has(handleOf(object)) === statement.has('-intersect'));
    },
  },
  add_to_collection: { options: '-unique', operands: [2, 2], run: (statement) => united(statement) },
  append_to_collection: {
    options: '-unique',
    operands: [2, 2],
    run(statement, { tcl }) {
      const [name] = statement.operands;
      return tcl.variables.set(name, tcl.listOf(united(statement, tcl.variables.find(name) ?? '').map(handleOf)));
    },
  },
  sizeof_collection: { operands: [1, 1], run: (statement) => String(statement.items(statement.operands[0]).length) },
  index_collection: {
    operands: [2, 3],
    run({ operands: [text, first, last = first] }, { tcl }) {
      const items = tcl.list(text);
      return tcl.listOf(items.slice(...spanIn(first, last, items.length)));
    },
  },
  filter_collection: {
    operands: [2, 2],
    run: (statement, draft) => filtered(draft, statement.objectsOrNone(statement.operands[0]), statement.operands[1]),
  },
  get_object_name: names,
  get_full_name: names,
  get_name: names,
  get_attribute: attribute,
  get_property: attribute,
};
