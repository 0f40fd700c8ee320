event a, b: controllable;
plant Door { initial shut; state shut { a -> ajar; } state ajar { b -> shut; } }
spec K { allow a if Door == shut; }
