package kernel

func bestLevel() level { return generic }
