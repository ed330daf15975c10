/** What readers accept, so that a hostile or broken file ends in an error and not in exhausted memory. */
export const LIMITS = {
  /** On disk, and again after unpacking. V8's longest string is just under 512 MiB. */
  fileBytes: 500 * 2 ** 20,
  /** Brackets in a Verilog expression, statements in a block, modules in a hierarchy, scopes in an activity file. */
  nesting: 10_000,
  /** Groups and brackets in a library, and lists and objects in JSON. What walks these recurses. */
  shallowNesting: 200,
  /** Bits in one bus, constant or concatenation. */
  busBits: 2 ** 20,
  /** Nets, cells and pins of a design together, both as written and after flattening. */
  designItems: 2 ** 24,
  /** Of RTL, once it is lowered. So many gates, with their nets and pins, stay within `designItems`. */
  loweredGates: 2 ** 21,
  /** How far a layout may reach from the origin. */
  layoutUm: 1e6,
  /** Rows times inputs, summed over the covers that a PLA or the LUTs of a file expand to. */
  coverEntries: 2 ** 26,
  /** Of one library cell. */
  cellPins: 4096,
  /** Keys, values and signs of a suite or configuration file. */
  jsonTokens: 2 ** 22,
} as const;
