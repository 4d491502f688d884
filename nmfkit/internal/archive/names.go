package archive

import (
	"fmt"
	"reflect"
	"strconv"

	"gonum.org/v1/gonum/mat"
)

// Names spells the values of an enumeration, so that a file does not depend on their numbers.
type Names[T ~int] map[T]string

// Of returns the name of v, or a form such as "Init(7)" if it has none.
func (n Names[T]) Of(v T) string {
	if name, ok := n[v]; ok {
		return name
	}
	return fmt.Sprintf("%s(%d)", reflect.TypeFor[T]().Name(), int(v))
}

// Parse sets v to the value of that name.
func (n Names[T]) Parse(text []byte, v *T) error {
	for value, name := range n {
		if name == string(text) {
			*v = value
			return nil
		}
	}
	return fmt.Errorf("%.40q is no %s", text, reflect.TypeFor[T]().Name())
}

// Describe lists the fields of a struct that are not zero, by their paths, as values
// that JSON keeps. Of a matrix it gives only the shape. The list can be read back
// without the struct's type.
func Describe(value any) map[string]any {
	list := map[string]any{}
	describe(list, reflect.ValueOf(value), "")
	return list
}

func describe(list map[string]any, v reflect.Value, path string) {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() || v.IsZero() {
		return
	}
	within := path
	if path != "" {
		within += "."
	}
	switch value := v.Interface().(type) {
	case mat.Matrix:
		rows, cols := value.Dims()
		list[path] = fmt.Sprintf("%d×%d matrix", rows, cols)
	case float64, bool:
		list[path] = value
	default:
		v = reflect.Indirect(v)
		switch v.Kind() {
		case reflect.Struct:
			for field, part := range v.Fields() {
				if field.IsExported() {
					describe(list, part, within+keyOf(field.Name))
				}
			}
		case reflect.Slice:
			for i := range v.Len() {
				describe(list, v.Index(i), within+strconv.Itoa(i))
			}
		default:
			list[path] = fmt.Sprint(value)
		}
	}
}
