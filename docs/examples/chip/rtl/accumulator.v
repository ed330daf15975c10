module accumulator(input clk, rst_n, enable, input [5:0] operand, output reg [5:0] total);
  wire [5:0] next;
  alu u_alu(.a(total), .b(operand), .y(next));
  always @(posedge clk)
    if (!rst_n) total <= 0;
    else if (enable) total <= next;
endmodule
