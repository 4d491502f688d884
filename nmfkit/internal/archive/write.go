// Package archive saves a struct as an .npz file that NumPy opens: a JSON manifest,
// and an array for each matrix and each slice of numbers.
//
// Keys are the names of the exported fields in snake_case, and an array is named by
// its path, such as "info.columns.axis.values". A field that a file lacks stays
// zero, so fields can be added to a format without a migration. A value that has
// MarshalText is saved as that text.
package archive

import (
	"encoding"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/npz"
)

// Format names a kind of file and its version.
type Format struct {
	Name    string
	Version int
}

const manifestName = "manifest"

// Write saves the struct that value points to.
func Write[T any](w io.Writer, format Format, value *T) error {
	return write(w, format, value, nil)
}

// Identify writes bytes that tell one value from another, for a hash. It hands each matrix
// to visit in place of writing it, so a sparse one is not made dense.
func Identify[T any](w io.Writer, value *T, visit func(mat.Matrix)) error {
	return write(w, Format{}, value, visit)
}

func write[T any](w io.Writer, format Format, value *T, visit func(mat.Matrix)) error {
	e := encoder{npz.NewWriter(w), visit}
	manifest := e.fields(reflect.ValueOf(value).Elem(), "")
	manifest["format"], manifest["version"] = format.Name, format.Version
	text, err := json.Marshal(manifest)
	if err != nil {
		return err
	}
	e.arrays.Text(manifestName, string(text))
	return e.arrays.Close()
}

type encoder struct {
	arrays *npz.Writer
	visit  func(mat.Matrix) // If it is not nil, it takes the matrices.
}

// reference stands in the manifest for an array.
type reference struct {
	Array string `json:"array"`
}

func (e encoder) fields(v reflect.Value, prefix string) map[string]any {
	object := map[string]any{}
	for field, value := range v.Fields() {
		if !field.IsExported() {
			continue
		}
		key := keyOf(field.Name)
		if encoded := e.encode(value, prefix+key); encoded != nil {
			object[key] = encoded
		}
	}
	return object
}

func (e encoder) encode(v reflect.Value, path string) any {
	if kind := v.Kind(); (kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map || kind == reflect.Interface) && v.IsNil() {
		return nil
	}
	if v.Kind() == reflect.Interface {
		return e.encode(v.Elem(), path)
	}
	switch value := v.Interface().(type) {
	case mat.Matrix:
		rows, cols := value.Dims()
		if rows == 0 || cols == 0 {
			return nil
		}
		if e.visit != nil {
			e.visit(value)
		} else {
			e.arrays.Floats(path, cellsOf(value), rows, cols)
		}
	case []float64:
		e.arrays.Floats(path, value)
	case []int:
		e.arrays.Ints(path, value)
	case encoding.TextMarshaler:
		return value
	default:
		return e.inline(v, path)
	}
	return reference{path}
}

func (e encoder) inline(v reflect.Value, path string) any {
	switch v.Kind() {
	case reflect.Pointer:
		return e.encode(v.Elem(), path)
	case reflect.Struct:
		return e.fields(v, path+".")
	case reflect.Slice:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = e.encode(v.Index(i), path+"."+strconv.Itoa(i))
		}
		return list
	case reflect.Float64:
		if f := v.Float(); math.IsNaN(f) || math.IsInf(f, 0) {
			return fmt.Sprint(f) // JSON has no such numbers.
		}
	}
	return v.Interface()
}

func cellsOf(m mat.Matrix) []float64 {
	rows, cols := m.Dims()
	dense, ok := m.(*mat.Dense)
	if !ok || dense.RawMatrix().Stride != cols {
		dense = mat.DenseCopyOf(m)
	}
	return dense.RawMatrix().Data[:rows*cols]
}

// keyOf turns RelativeError into relative_error. W and H keep their case.
func keyOf(field string) string {
	var key strings.Builder
	for i, r := range field {
		if i > 0 && unicode.IsUpper(r) {
			key.WriteByte('_')
		}
		if i < len(field)-1 || r != 'W' && r != 'H' {
			r = unicode.ToLower(r)
		}
		key.WriteRune(r)
	}
	return key.String()
}
