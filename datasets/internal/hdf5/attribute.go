package hdf5

import (
	"fmt"
	"strings"
)

// Attribute returns the value of an attribute.
func (o *Object) Attribute(name string) (*Array, error) {
	if o.attributes == nil {
		bodies, err := o.allMessages(messageAttribute, messageAttributeInfo)
		if err != nil {
			return nil, err
		}
		o.attributes = map[string][]byte{}
		for _, body := range bodies {
			o.attributes[splitAttribute(o.file.cursor(body)).name] = body
		}
	}
	body, found := o.attributes[name]
	if !found {
		return nil, fmt.Errorf("the attribute %q is %w", name, ErrNotFound)
	}
	return splitAttribute(o.file.cursor(body)).array(o.file)
}

// CheckAttributes returns the reason why the attributes cannot be listed, if there is one.
// After it, [Object.Text] and [Object.Numbers] can be trusted to find those that exist.
func (o *Object) CheckAttributes() error {
	_, err := o.Attribute("")
	if o.attributes != nil {
		return nil
	}
	return err
}

// Text returns an attribute that is one string, and "" for any other or for none.
func (o *Object) Text(attribute string) string {
	a, err := o.Attribute(attribute)
	if err != nil || a.Len() != 1 {
		return ""
	}
	texts, _ := a.Strings()
	return strings.Join(texts, "")
}

// Numbers returns a numeric attribute, and nil for any other or for none.
func (o *Object) Numbers(attribute string) []float64 {
	a, err := o.Attribute(attribute)
	if err != nil {
		return nil
	}
	numbers, _ := a.Numbers()
	return numbers
}

// attribute holds the parts of an attribute message.
type attribute struct {
	name                      string
	flags                     int
	datatype, dataspace, data []byte
}

func splitAttribute(c *cursor) (a attribute) {
	version, flags := c.int(1), c.int(1)
	nameSize, datatypeSize, dataspaceSize := c.int(2), c.int(2), c.int(2)
	alignment := 8
	if version > 1 {
		alignment, a.flags = 1, flags
	}
	if version > 2 {
		c.skip(1) // The character set.
	}
	a.name, _, _ = strings.Cut(string(c.bytes(roundUp(nameSize, alignment))), "\x00")
	a.datatype = c.bytes(roundUp(datatypeSize, alignment))
	a.dataspace = c.bytes(roundUp(dataspaceSize, alignment))
	a.data = c.rest
	return a
}

func (a attribute) array(f *file) (*Array, error) {
	const sharedDatatype, sharedDataspace = 1, 2
	if a.flags&sharedDataspace != 0 {
		return nil, errSharedTable
	}
	datatype := f.cursor(a.datatype)
	if a.flags&sharedDatatype != 0 {
		var err error
		datatype, err = f.sharedMessage(a.datatype, messageDatatype)
		if err != nil {
			return nil, err
		}
	}
	array, err := f.newArray(datatype, f.cursor(a.dataspace))
	if err == nil {
		array.scan = array.scanBytes(a.data)
	}
	return array, err
}
