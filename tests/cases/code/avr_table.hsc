// NEXT_STATE takes 72,000 bytes, which no AVR can have in one table.
event put, take, x[0..9]: controllable;
plant Hand { initial r; state r { put, take, x -> r; } }
spec Store {
  initial h[0];
  state h[k in 0..2999] { put -> h[k + 1] if k < 2999; take -> h[0] if k == 2999; for i in 0..9 { x[i] -> h[(k * 7 + i) % 3000] if k % 11 != i; } }
}
