module alu(input [5:0] a, b, output [5:0] y);
  assign y = a + b;
endmodule
