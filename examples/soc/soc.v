// A small SoC for an Alchitry Cu: PicoRV32, 4 KB of RAM that holds hello.c, and the Wishbone core
// at address 0x8000. See docs/core.md.
module top (
    input  clock,
    output lcd_cs_n, lcd_wr_n, lcd_data
);
  // PicoRV32 cannot reach the board's 100 MHz, so everything runs at a quarter of that.
  reg [1:0] divider = 0;
  always @(posedge clock) divider <= divider + 1;
  soc soc (.clock(divider[1]), .lcd_cs_n(lcd_cs_n), .lcd_wr_n(lcd_wr_n), .lcd_data(lcd_data));
endmodule

module soc (
    input  clock,
    output lcd_cs_n, lcd_wr_n, lcd_data
);
  // An iCE40's RAM cannot be read for the first 3 us.
  reg [7:0] age = 0;
  wire reset = !age[7];
  always @(posedge clock) if (reset) age <= age + 1;

  wire cyc, stb, we, lcd_ack;
  wire [3:0] sel;
  wire [31:0] address, written, from_lcd;
  wire at_lcd = address[15];
  reg [31:0] from_ram;
  reg ram_ack = 0;

  picorv32_wb #(.ENABLE_COUNTERS(0), .ENABLE_REGS_16_31(0), .STACKADDR(4096)) cpu (
      .wb_clk_i(clock), .wb_rst_i(reset), .wbm_cyc_o(cyc), .wbm_stb_o(stb), .wbm_we_o(we),
      .wbm_sel_o(sel), .wbm_adr_o(address), .wbm_dat_o(written),
      .wbm_dat_i(at_lcd ? from_lcd : from_ram), .wbm_ack_i(lcd_ack || ram_ack),
      .pcpi_wr(1'b0), .pcpi_rd(32'd0), .pcpi_wait(1'b0), .pcpi_ready(1'b0), .irq(32'd0)
  );

  // The CPU counts bytes, and the core counts words.
  lcd lcd (
      .clock(clock), .reset(reset), .wb_cyc(cyc), .wb_stb(stb && at_lcd), .wb_we(we), .wb_sel(sel),
      .wb_adr(address[12:2]), .wb_dat_w(written), .wb_dat_r(from_lcd), .wb_ack(lcd_ack),
      .irq(), .lcd_irq_n(), .lcd_cs_n(lcd_cs_n), .lcd_wr_n(lcd_wr_n), .lcd_data(lcd_data)
  );

  (* no_rw_check *) reg [31:0] ram[0:1023];
  initial $readmemh("hello.hex", ram);
  wire at_ram = cyc && stb && !at_lcd;
  integer i;
  always @(posedge clock) begin
    ram_ack <= at_ram && !ram_ack;
    from_ram <= ram[address[11:2]];
    for (i = 0; i < 4; i = i + 1)
      if (at_ram && we && sel[i]) ram[address[11:2]][8*i+:8] <= written[8*i+:8];
  end
endmodule
