// Finds the sequence 1 1 0. Yosys re-encodes the states, and the netlist is proved from reset.
module detector(input clk, rst, in, output found);
  reg [1:0] state;
  always @(posedge clk)
    if (rst) state <= 0;
    else case (state)
      0: state <= in ? 1 : 0;
      1: state <= in ? 2 : 0;
      2: state <= in ? 2 : 3;
      3: state <= in ? 1 : 0;
    endcase
  assign found = state == 3;
endmodule
