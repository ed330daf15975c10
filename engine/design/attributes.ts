export type AttributeValue = string | number;

/** No flow changes or removes the cell. */
export const DONT_TOUCH = 'dont_touch';
/** On an instance or a model: synthesis keeps its ports, and works on each side of them apart. */
export const KEEP_HIERARCHY = 'keep_hierarchy';
/** On a model: the module that it was made from, which several models share if its parameters differ. */
export const MODULE_NAME = 'module_name';
/** The file that made the cell, where that is not its model's. */
export const SOURCE_FILE = 'source_file';
/** On a module: only its ports count. */
export const BLACK_BOX = 'blackbox';
/** On a model: the program that elaborated its RTL. */
export const FRONT_END = 'front_end';
/** On a cell of a flattened model: the instance that it was written in, as `core/alu`. */
export const INSTANCE_PATH = 'instance_path';

export type Attributes = Readonly<Record<string, AttributeValue>>;

/** The named values of a model's cells, or of its nets. Few have any, so they are stored by name. */
export class AttributeTable {
  private readonly columns = new Map<string, Map<number, AttributeValue>>();

  get(index: number, name: string): AttributeValue | undefined {
    return this.columns.get(name)?.get(index);
  }

  set(index: number, name: string, value: AttributeValue): void {
    this.columns.set(name, (this.columns.get(name) ?? new Map()).set(index, value));
  }

  /** Undefined if it has none. */
  of(index: number): Attributes | undefined {
    let found: [string, AttributeValue][] | undefined;
    for (const [name, column] of this.columns) {
      const value = column.get(index);
      if (value !== undefined) found = [...(found ?? []), [name, value]];
    }
    return found && Object.fromEntries(found);
  }

  /** Those on which the attribute is switched on. */
  indicesWith(name: string): number[] {
    return [...(this.columns.get(name) ?? [])].flatMap(([index, value]) => (isSet(value) ? index : []));
  }

  assign(index: number, attributes: Attributes | undefined): void {
    if (attributes) for (const [name, value] of Object.entries(attributes)) this.set(index, name, value);
  }

  /** Takes over those of `other`. `imageOf` gives each index here, or a negative number for none. */
  adopt(other: AttributeTable, imageOf: (index: number) => number = (index) => index): void {
    for (const [name, column] of other.columns) {
      for (const [index, value] of column) if (imageOf(index) >= 0) this.set(imageOf(index), name, value);
    }
  }
}

/** Verilog switches an attribute off with 0 or "false". */
export function isSet(value: AttributeValue | undefined): boolean {
  return value !== undefined && !/^(0|false|no)$/i.test(String(value));
}
