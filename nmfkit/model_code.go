package nmfkit

import (
	"fmt"
	"math"
	"reflect"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// provenance is what it takes, beside the settings, to repeat a fit. Its fields are part of the saved format.
type provenance struct {
	// Library is the version of nmfkit that made the fit.
	Library string
	// Method is the argument of Builder.Method as Go, or empty if the default was used.
	Method string
	// AtRank is the rank that was then taken from the penalty path, or 0.
	AtRank int
}

// describe adds to a record what the cache does not hold, since it has no bearing on the numbers.
func (r *record) describe(b Builder) {
	r.Info, r.Steps = b.data.Info(), b.data.preparation()
	r.Provenance = &provenance{Library: libraryVersion()}
	if !isNil(b.method) {
		r.Provenance.Method = goValue("method", reflect.ValueOf(b.method))
	}
}

// libraryVersion is that of the module. A checkout has none, and is identified by its source code.
var libraryVersion = sync.OnceValue(func() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(slices.Clip(build.Deps), &build.Main) {
			if module.Path == "github.com/nmfkit/nmfkit" && module.Replace == nil && strings.HasPrefix(module.Version, "v") {
				return module.Version
			}
		}
	}
	return "(development version, source digest " + digestOfSources(sources)[:12] + ")"
})

// GoCode returns a Go statement that repeats the preparation and the fit. In it, x is the data before
// its first step. Other data sets, arrays such as weights, and the function of a [Where] are not
// saved with a model, and appear as variables too.
func (m *Model) GoCode() string {
	if m.Rank() == 0 {
		return ""
	}
	r := m.record
	calls := slices.Concat([]string{"nmfkit.New(" + r.Steps.code() + ")"}, r.methodCall(), r.setterCalls(), []string{"Fit()"})
	code := "nmfkit.Must(" + strings.Join(calls, ".") + ")"
	if r.Provenance != nil && r.Provenance.AtRank > 0 {
		code = fmt.Sprintf("nmfkit.Must(%s.AtRank(%d))", code, r.Provenance.AtRank)
	}
	if r.ComponentNames != nil {
		code += ".WithNames(" + quotedList(r.ComponentNames, m.Rank()) + ")"
	}
	return "model := " + code
}

func (r *record) methodCall() []string {
	switch {
	case r.Provenance == nil: // Format version 1 has the method's name and parameters, but not its type.
		return []string{"Method(method)"}
	case r.Provenance.Method == "":
		return nil
	}
	return []string{"Method(" + r.Provenance.Method + ")"}
}

// setterCalls returns a call for each setting that was made, and for the seed. A field of settings
// is named after its setter, so a new one needs no code here.
func (r *record) setterCalls() (calls []string) {
	for field, value := range reflect.ValueOf(r.Settings).Fields() {
		if field.Type != reflect.TypeFor[penalty]() && (!value.IsZero() || field.Name == "Seed") {
			calls = append(calls, field.Name+"("+goArguments(reflect.Indirect(value))+")")
		}
	}
	if at := slices.Index(calls, "Floor(0)"); at >= 0 {
		calls[at] = "ClipNegatives()"
	}
	addPenalty := func(setter string, w, h float64) {
		if w != 0 || h != 0 {
			calls = append(calls, fmt.Sprintf("%s(%s, %s)", setter, goNumber(w), goNumber(h)))
		}
	}
	w, h := r.Settings.PenaltyW, r.Settings.PenaltyH
	addPenalty("L1", w.L1, h.L1)
	addPenalty("L2", w.L2, h.L2)
	addPenalty("NonOrthogonality", w.Overlap, h.Overlap)
	for _, setter := range r.Given {
		variables := variableFor(setter)
		if setter == "Start" {
			variables = "startW, startH"
		}
		calls = append(calls, setter+"("+variables+")")
	}
	return calls
}

// goArguments returns the arguments of the setter of a value: none for a switch, and one for each field of a struct.
func goArguments(v reflect.Value) string {
	_, isEnumeration := reflect.TypeAssert[fmt.Stringer](v)
	switch {
	case v.Kind() == reflect.Bool:
		return ""
	case v.Kind() != reflect.Struct || isEnumeration:
		return goValue("", v)
	}
	var arguments []string
	for field, value := range v.Fields() {
		arguments = append(arguments, goValue(field.Name, value))
	}
	return strings.Join(arguments, ", ")
}

// goValue writes a value as Go. A matrix becomes a variable, named after its path.
func goValue(path string, v reflect.Value) string {
	switch value := v.Interface().(type) {
	case mat.Matrix:
		return variableFor(path)
	case fmt.Stringer: // The enumerations print as they are written.
		return "nmfkit." + value.String()
	case float64:
		return goNumber(value)
	}
	var parts []string
	switch v.Kind() {
	case reflect.Pointer:
		return goValue(path, v.Elem())
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() && !value.IsZero() {
				parts = append(parts, field.Name+": "+goValue(path+field.Name, value))
			}
		}
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, goValue(path+strconv.Itoa(i), v.Index(i)))
		}
	default:
		return fmt.Sprint(v.Interface())
	}
	return v.Type().String() + "{" + strings.Join(parts, ", ") + "}"
}

func variableFor(name string) string {
	first := min(1, len(name))
	return strings.ToLower(name[:first]) + name[first:]
}

func goNumber(v float64) string {
	if math.IsInf(v, 0) {
		return fmt.Sprintf("math.Inf(%v)", math.Copysign(1, v))
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
