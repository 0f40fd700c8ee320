event close, drain, open: controllable;
event `demand[false]`, `demand[true]`, `mode[automatic]`, `mode[manual]`;
event rise, `start_demand[false]`, `start_demand[true]`, `start_mode[automatic]`;
event `start_mode[manual]`;

spec Main {
  initial s0;
  marked s3, s4, s5, s6;
  state s0 {
    `start_mode[automatic]` -> s1;
    `start_mode[manual]` -> s2;
  }
  state s1 {
    `start_demand[false]` -> s3;
    `start_demand[true]` -> s4;
  }
  state s2 {
    `start_demand[false]` -> s5;
    `start_demand[true]` -> s6;
  }
  state s3 {
    `demand[true]` -> s4;
    `mode[manual]` -> s5;
    open -> s7;
  }
  state s4 {
    `demand[false]` -> s3;
    `mode[manual]` -> s6;
    open -> s8;
  }
  state s5 {
    `demand[true]` -> s6;
    `mode[automatic]` -> s3;
    open -> s9;
  }
  state s6 {
    `demand[false]` -> s5;
    `mode[automatic]` -> s4;
    open -> s10;
  }
  state s7 {
    `demand[true]` -> s8;
    `mode[manual]` -> s9;
    rise -> s11;
  }
  state s8 {
    `demand[false]` -> s7;
    `mode[manual]` -> s10;
    rise -> s12;
  }
  state s9 {
    `demand[true]` -> s10;
    `mode[automatic]` -> s7;
    rise -> s13;
  }
  state s10 {
    `demand[false]` -> s9;
    `mode[automatic]` -> s8;
    rise -> s14;
  }
  state s11 {
    close -> s15;
    `demand[true]` -> s12;
    `mode[manual]` -> s13;
    rise -> s16;
  }
  state s12 {
    close -> s17;
    `demand[false]` -> s11;
    `mode[manual]` -> s14;
    rise -> s18;
  }
  state s13 {
    close -> s19;
    `demand[true]` -> s14;
    `mode[automatic]` -> s11;
    rise -> s20;
  }
  state s14 {
    close -> s21;
    `demand[false]` -> s13;
    `mode[automatic]` -> s12;
    rise -> s22;
  }
  state s15 {
    `demand[true]` -> s17;
    `mode[manual]` -> s19;
    open -> s23;
  }
  state s16 {
    close -> s24;
    `demand[true]` -> s18;
    `mode[manual]` -> s20;
  }
  state s17 {
    `demand[false]` -> s15;
    drain -> s4;
    `mode[manual]` -> s21;
    open -> s25;
  }
  state s18 {
    close -> s26;
    `demand[false]` -> s16;
    `mode[manual]` -> s22;
  }
  state s19 {
    `demand[true]` -> s21;
    drain -> s5;
    `mode[automatic]` -> s15;
    open -> s27;
  }
  state s20 {
    close -> s28;
    `demand[true]` -> s22;
    `mode[automatic]` -> s16;
  }
  state s21 {
    `demand[false]` -> s19;
    drain -> s6;
    `mode[automatic]` -> s17;
    open -> s29;
  }
  state s22 {
    close -> s30;
    `demand[false]` -> s20;
    `mode[automatic]` -> s18;
  }
  state s23 {
    `demand[true]` -> s25;
    `mode[manual]` -> s27;
    rise -> s16;
  }
  state s24 {
    `demand[true]` -> s26;
    `mode[manual]` -> s28;
    open -> s31;
  }
  state s25 {
    `demand[false]` -> s23;
    `mode[manual]` -> s29;
    rise -> s18;
  }
  state s26 {
    `demand[false]` -> s24;
    drain -> s17;
    `mode[manual]` -> s30;
    open -> s32;
  }
  state s27 {
    `demand[true]` -> s29;
    `mode[automatic]` -> s23;
    rise -> s20;
  }
  state s28 {
    `demand[true]` -> s30;
    drain -> s19;
    `mode[automatic]` -> s24;
    open -> s33;
  }
  state s29 {
    `demand[false]` -> s27;
    `mode[automatic]` -> s25;
    rise -> s22;
  }
  state s30 {
    `demand[false]` -> s28;
    drain -> s21;
    `mode[automatic]` -> s26;
    open -> s34;
  }
  state s31 {
    `demand[true]` -> s32;
    `mode[manual]` -> s33;
    rise -> s35;
  }
  state s32 {
    `demand[false]` -> s31;
    `mode[manual]` -> s34;
    rise -> s36;
  }
  state s33 {
    `demand[true]` -> s34;
    `mode[automatic]` -> s31;
    rise -> s37;
  }
  state s34 {
    `demand[false]` -> s33;
    `mode[automatic]` -> s32;
    rise -> s38;
  }
  state s35 {
    close -> s39;
    `demand[true]` -> s36;
    `mode[manual]` -> s37;
    rise -> s40;
  }
  state s36 {
    close -> s41;
    `demand[false]` -> s35;
    `mode[manual]` -> s38;
    rise -> s42;
  }
  state s37 {
    close -> s43;
    `demand[true]` -> s38;
    `mode[automatic]` -> s35;
    rise -> s44;
  }
  state s38 {
    close -> s45;
    `demand[false]` -> s37;
    `mode[automatic]` -> s36;
    rise -> s46;
  }
  state s39 {
    `demand[true]` -> s41;
    `mode[manual]` -> s43;
    open -> s47;
  }
  state s40 {
    close -> s48;
    `demand[true]` -> s42;
    `mode[manual]` -> s44;
  }
  state s41 {
    `demand[false]` -> s39;
    drain -> s26;
    `mode[manual]` -> s45;
    open -> s49;
  }
  state s42 {
    close -> s50;
    `demand[false]` -> s40;
    `mode[manual]` -> s46;
  }
  state s43 {
    `demand[true]` -> s45;
    drain -> s28;
    `mode[automatic]` -> s39;
    open -> s51;
  }
  state s44 {
    close -> s52;
    `demand[true]` -> s46;
    `mode[automatic]` -> s40;
  }
  state s45 {
    `demand[false]` -> s43;
    drain -> s30;
    `mode[automatic]` -> s41;
    open -> s53;
  }
  state s46 {
    close -> s54;
    `demand[false]` -> s44;
    `mode[automatic]` -> s42;
  }
  state s47 {
    `demand[true]` -> s49;
    `mode[manual]` -> s51;
    rise -> s40;
  }
  state s48 {
    `demand[true]` -> s50;
    `mode[manual]` -> s52;
  }
  state s49 {
    `demand[false]` -> s47;
    `mode[manual]` -> s53;
    rise -> s42;
  }
  state s50 {
    `demand[false]` -> s48;
    drain -> s41;
    `mode[manual]` -> s54;
  }
  state s51 {
    `demand[true]` -> s53;
    `mode[automatic]` -> s47;
    rise -> s44;
  }
  state s52 {
    `demand[true]` -> s54;
    drain -> s43;
    `mode[automatic]` -> s48;
  }
  state s53 {
    `demand[false]` -> s51;
    `mode[automatic]` -> s49;
    rise -> s46;
  }
  state s54 {
    `demand[false]` -> s52;
    drain -> s45;
    `mode[automatic]` -> s50;
  }
}
