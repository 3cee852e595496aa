//! The help that `map` shows.

pub const HELP: &str = "\
Say what lit. Digits count from the left, and rows from the top, from 1.
  3a           segment a of digit 3       7 segments   14 and 16
  2/3a         the same, in row 2            a          a1  a2     14 has a and d whole
  3.  3:  3o   the point, a colon dot      f   b       f h i j b
               or a degree mark after 3      g          g1  g2
  icon NAME    an icon                     e   c       e k l m c
  bar NAME 2   step 2 of a bar or pointer    d          d1  d2
  1bc          several segments at once
  minus        a minus sign of its own; 2/minus in row 2
  icons A, B   a part that two icons share
  none         nothing (or just Enter)
  back, skip, stop, help
A point that is also a colon's lower dot is `3.:`.";
