// Drives module top with recorded inputs, and compares every pin on every cycle. An x differs.
module replay;
  parameter ROWS = 1, LANES = 1, LEDS = 3;

  reg [107:0] trace[0:ROWS-1];
  reg [31:0] at;
  reg [1:0] spare;
  reg clock, reset_n, rx, want_tx, want_wr_n, want_rd_n, want_drive;
  reg [3:0] want_leds;
  reg [15:0] data_in, irq_n, want_cs_n, want_data;

  wire tx, wr_n, rd_n, dir;
  wire [LEDS-1:0] leds;
  wire [LANES-1:0] cs_n, data;

  // Weak, and wrong whenever the FPGA should drive, so that a pad that fails to is seen.
  wire [LANES-1:0] outside = want_drive ? ~want_data : data_in;
  buf (weak0, weak1) wires[LANES-1:0] (data, outside);

  top fpga (
      `include "ports.vh"
      .clock(clock), .reset_n(reset_n), .uart_rx(rx), .uart_tx(tx),
      .lcd_wr_n(wr_n), .lcd_rd_n(rd_n), .lcd_dir(dir)
  );

  wire [3+LEDS+2*LANES:0] got = {tx, wr_n, rd_n, dir, leds, cs_n, data};
  wire [3+LEDS+2*LANES:0] want = {
    want_tx, want_wr_n, want_rd_n, want_drive, want_leds[LEDS-1:0], want_cs_n[LANES-1:0],
    want_drive ? want_data[LANES-1:0] : data_in[LANES-1:0]
  };

  integer row = 0, cycle;
  initial begin
    $readmemh("trace.hex", trace);
    #1 clock = 0;
    for (cycle = 0; row < ROWS; cycle = cycle + 1) begin
      while (row < ROWS && trace[row][107:76] == cycle) begin
        {at, spare, reset_n, rx, want_tx, want_wr_n, want_rd_n, want_drive, want_leds,
         data_in, irq_n, want_cs_n, want_data} = trace[row];
        row = row + 1;
      end
      #1 if (got !== want) begin
        $display("cycle %0d has %b for %b", cycle, got, want);
        $finish;
      end
      clock = 1;
      #1 clock = 0;
    end
    $display("agreed %0d", cycle - 1);
    $finish;
  end
endmodule
