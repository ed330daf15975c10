import type { Point } from '../data/points.ts';
import type { Screen } from '../screen.ts';

export interface Picker {
  readonly name: string;
  readonly label: string;
  readonly value: string;
  readonly options: readonly { readonly value: string; readonly text: string; readonly selected: boolean }[];
  /** With one option there is nothing to choose, so it shows as plain text. */
  readonly fixed: boolean;
  readonly wide?: boolean;
  /** The parameters that a new choice removes, with spaces between. */
  readonly clears: string;
}

interface PickerSpec {
  /** The parameter that holds the choice. */
  readonly name: string;
  readonly label?: string;
  readonly options: readonly { readonly value: string; readonly text: string }[];
  /** The choice while the parameter is absent; else the first option. */
  readonly preferred?: string | null;
  readonly clears?: readonly string[];
}

export function picker(screen: Screen, spec: PickerSpec): Picker {
  const { name, options } = spec;
  const asked = screen.route.get(name);
  const find = (wanted?: string | null): PickerSpec['options'][number] | undefined =>
    options.find(({ value }) => value === wanted);
  const chosen = find(asked) ?? find(spec.preferred) ?? options[0];
  const label = spec.label ?? name[0].toUpperCase() + name.slice(1);
  if (asked && !find(asked))
    screen.notices.add(`This selection has no ${label.toLowerCase()} “${asked}”; showing ${chosen.text}.`);
  return settled({ ...spec, label }, chosen.value);
}

/** A picker among plain names, which may repeat. */
export function choose(
  screen: Screen,
  spec: Omit<PickerSpec, 'options'> & { readonly values: readonly string[] },
): Picker {
  return picker(screen, { ...spec, options: [...new Set(spec.values)].map((value) => ({ value, text: value })) });
}

const MAX_EAGER_OPTIONS = 100;

/** Lists the points newest first. Thousands of options take long to lay out, so they wait until the reader comes near. */
export function pointPicker(
  screen: Screen,
  spec: { name: string; label: string; points: readonly Point[]; chosen: Point },
): Picker {
  const { name, points, chosen } = spec;
  const options = points
    .toReversed()
    .map(({ id, label, subject }) => ({ value: id, text: `${label}  ${subject.slice(0, 72)}` }));
  const eager = options.filter(({ value }, age) => age < MAX_EAGER_OPTIONS || value === chosen.id);
  screen.attach(`pick-${name}`, (select) => {
    const complete = (): void => {
      if (select.childElementCount === options.length) return;
      select.replaceChildren(...options.map(({ text, value }) => new Option(text, value, false, value === chosen.id)));
    };
    for (const event of ['pointerenter', 'focus']) select.addEventListener(event, complete);
  });
  return { ...settled({ ...spec, options: eager }, chosen.id), wide: true };
}

function settled({ name, label, options, clears = [] }: PickerSpec & { label: string }, value: string): Picker {
  return {
    name,
    label,
    value,
    options: options.map((option) => ({ ...option, selected: option.value === value })),
    fixed: options.length === 1,
    clears: clears.join(' '),
  };
}

export interface Tab {
  readonly text: string;
  readonly href: string;
  readonly current: boolean;
  readonly id: string;
}

/** A row of links that set one parameter. Without `preferred`, the first is the default. */
export function tabs<Value extends string>(
  { route }: Screen,
  name: string,
  texts: Readonly<Record<Value, string>>,
  preferred?: Value,
): { value: Value; tabs: Tab[] } {
  const values = Object.keys(texts) as Value[];
  const value = values.find((candidate) => candidate === route.get(name)) ?? preferred ?? values[0];
  return {
    value,
    tabs: values.map((other) => ({
      text: texts[other],
      href: route.with({ [name]: other }),
      current: other === value,
      id: `${name}-${other}`,
    })),
  };
}

/** The text box that narrows a list of circuits, and its test. */
export function nameFilter({ route }: Screen): { text: string; matches: (name: string) => boolean } {
  const text = route.get('filter') ?? '';
  return { text, matches: (name) => name.toLowerCase().includes(text.trim().toLowerCase()) };
}
