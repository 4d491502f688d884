package rdata

// skipBytecode reads past a compiled function body. It must be parsed all the same,
// since it has no length, and later objects may refer to the symbols in it.
func (d *decoder) skipBytecode() {
	d.int() // The number of calls that occur more than once.
	d.skipCode()
}

func (d *decoder) skipCode() {
	defer d.descend()()
	d.object() // The instructions.
	d.repeat(func() {
		kind := d.int()
		if kind == typeBytecode {
			d.skipCode()
		} else {
			d.skipConstant(kind)
		}
	})
}

// skipConstant reads past one of the constants of bytecode, among which calls have a form of their own.
func (d *decoder) skipConstant(kind int) {
	defer d.descend()()
	for ; d.err == nil; kind = d.int() { // The loop follows the tail of a call.
		if kind == typeSharedCall {
			d.int() // The number by which it is referred to.
			kind = d.int()
		}
		switch kind {
		case typeSharedCallReference:
			d.int()
			return
		case typeCallWithAttributes, typePairsWithAttributes:
			d.object()
		case typeCall, typePairs:
		default:
			d.object()
			return
		}
		d.object() // The tag.
		d.skipConstant(d.int())
	}
}
