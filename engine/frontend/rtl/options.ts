/** What a Verilog design needs beside its main file. */
export interface VerilogOptions {
  /** Further files, read in this order before the main one. */
  readonly files?: readonly string[];
  /** Default: the module that no other uses. */
  readonly top?: string;
  /** Of the top module: each a number, or a Verilog literal such as `8'hff` or `"text"`. */
  readonly parameters?: Readonly<Record<string, string | number>>;
  readonly defines?: Readonly<Record<string, string | number>>;
  /** Searched for `include` and `$readmemh`, after the folder of the file that asks. */
  readonly includeFolders?: readonly string[];
}
