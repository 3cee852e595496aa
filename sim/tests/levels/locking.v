// Module top with a stand-in for the PLL, whose output is wild until it locks after 50 us.
`timescale 1ns / 1ps

module stand_in (output reg clock = 0, output reg locked = 0);
    initial #50003 locked = 1;
    always #(locked ? 12.121 : 1 + {$random} % 40) clock = !clock;
endmodule

`define PLL(NAME, INPUT) \
module NAME (input INPUT, RESETB, BYPASS, output PLLOUTGLOBAL, LOCK); \
    parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0; \
    stand_in inner (PLLOUTGLOBAL, LOCK); \
endmodule
`PLL(SB_PLL40_PAD, PACKAGEPIN)
`PLL(SB_PLL40_CORE, REFERENCECLK)

module locking;
    reg rx = 1, irq_n = 1;
    always #137 {rx, irq_n} = $random;

    wire tx, life, error, cs_n, wr_n, rd_n, dir;
    top fpga (
        .clock(1'b0), .uart_rx(rx), .uart_tx(tx), .led_0(life), .led_1(error), .lcd_cs_n_0(cs_n),
        .lcd_wr_n(wr_n), .lcd_rd_n(rd_n), .lcd_dir(dir), .lcd_irq_n_0(irq_n)
    );

    // Every register has this clock, so with no edge on it nothing can move.
    realtime last_edge = 0;
    always @(fpga.core__clock) if ($realtime > 0) begin
        if ($realtime < 50003) $fatal(1, "the clock ran before the lock");
        if ($realtime - last_edge < 12) $fatal(1, "a clock pulse was cut short");
        last_edge = $realtime;
    end

    reg life_at_rest;
    initial begin
        #50000 if ({tx, cs_n, wr_n, rd_n, dir} !== 5'b11110) $fatal(1, "a pin is not at rest");
        life_at_rest = life;
        #20000 if (life === !life_at_rest) $display("started after the lock");
        $finish;
    end
endmodule
