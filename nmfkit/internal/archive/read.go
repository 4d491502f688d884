package archive

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/npz"
)

// Read restores what Write saved under that format's name, at its version or an earlier one.
func Read[T any](file []byte, format Format) (*T, error) {
	damaged := func(err error) error {
		return errkind.Errorf(errkind.ErrFormat, "it is damaged, or is not an %s: %w", format.Name, err)
	}
	arrays, err := npz.NewArchive(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, damaged(err)
	}
	manifest, err := arrays.Read(manifestName)
	if err != nil || len(manifest.Strings) != 1 {
		return nil, damaged(errors.Join(errors.New("its manifest cannot be read"), err))
	}
	text := json.RawMessage(manifest.Strings[0])
	var found struct {
		Format  string `json:"format"`
		Version int    `json:"version"`
	}
	switch err := json.Unmarshal(text, &found); {
	case err != nil:
		return nil, damaged(err)
	case found.Format != format.Name || found.Version < 1:
		return nil, damaged(fmt.Errorf("its manifest says %q, version %d", found.Format, found.Version))
	case found.Version > format.Version:
		return nil, errkind.Errorf(errkind.ErrFormat, "it has format version %d, newer than the %d that this nmfkit reads: update nmfkit", found.Version, format.Version)
	}
	value := new(T)
	if err := (decoder{arrays}).decode(text, reflect.ValueOf(value).Elem()); err != nil {
		return nil, damaged(err)
	}
	return value, nil
}

type decoder struct{ arrays *npz.Archive }

func (d decoder) decode(text json.RawMessage, v reflect.Value) error {
	if len(text) == 0 || string(text) == "null" {
		return nil
	}
	switch v.Interface().(type) {
	case *mat.Dense, []float64, []int:
		return d.array(text, v)
	case encoding.TextMarshaler:
		return json.Unmarshal(text, v.Addr().Interface())
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return d.decode(text, v.Elem())
	case reflect.Struct:
		return d.fields(text, v)
	case reflect.Slice:
		return d.list(text, v)
	case reflect.Float64:
		f, err := strconv.ParseFloat(strings.Trim(string(text), `"`), 64)
		v.SetFloat(f)
		return err
	}
	return json.Unmarshal(text, v.Addr().Interface())
}

func (d decoder) fields(text json.RawMessage, v reflect.Value) error {
	var object map[string]json.RawMessage
	if err := json.Unmarshal(text, &object); err != nil {
		return err
	}
	for field, value := range v.Fields() {
		key := keyOf(field.Name)
		if field.IsExported() {
			if err := d.decode(object[key], value); err != nil {
				return fmt.Errorf("%s: %w", key, err)
			}
		}
	}
	return nil
}

func (d decoder) list(text json.RawMessage, v reflect.Value) error {
	var items []json.RawMessage
	if err := json.Unmarshal(text, &items); err != nil {
		return err
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		if err := d.decode(item, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (d decoder) array(text json.RawMessage, v reflect.Value) error {
	var to reference
	if err := json.Unmarshal(text, &to); err != nil {
		return err
	}
	a, err := d.arrays.Read(to.Array)
	if err != nil {
		return err
	}
	switch target := v.Addr().Interface().(type) {
	case *[]float64:
		*target = a.Values
	case *[]int:
		*target = make([]int, len(a.Values))
		for i, value := range a.Values {
			(*target)[i] = int(value)
		}
	case **mat.Dense:
		if len(a.Shape) != 2 || len(a.Values) == 0 {
			return fmt.Errorf("the array %q is not a matrix of numbers", to.Array)
		}
		*target = mat.NewDense(a.Shape[0], a.Shape[1], a.Values)
	}
	return nil
}
