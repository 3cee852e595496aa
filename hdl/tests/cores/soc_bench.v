// Runs the example SoC for 40 ms at 2.5 MHz, and records its bus.
`timescale 1ns / 1ns
module soc_bench;
  reg clock = 0;
  always #200 clock = !clock;
  wire CS, WR, DATA;
  soc soc (.clock(clock), .lcd_cs_n(CS), .lcd_wr_n(WR), .lcd_data(DATA));

  initial begin
    $dumpfile("soc.vcd");
    $dumpvars(1, CS, WR, DATA);
    #40_000_000 $finish;
  end
endmodule
