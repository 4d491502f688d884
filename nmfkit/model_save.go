package nmfkit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
)

var modelFormat = archive.Format{Name: "nmfkit model", Version: 2}

// Save writes the model, without its data, as one .npz file that NumPy opens too.
// Every later release of nmfkit can load it: see docs/format.md.
func (m *Model) Save(path string) error {
	if m.Rank() == 0 {
		return errNilModel
	}
	err := atomicfile.Write(path, m.write)
	if err != nil {
		return fmt.Errorf("nmfkit: %w", err)
	}
	return nil
}

func (m *Model) write(w io.Writer) error {
	r := m.record
	r.Uncertainty = m.knownUncertainty()
	return archive.Write(w, modelFormat, &r)
}

// WriteTo writes what [Model.Save] would, and returns the number of bytes. [Read] reads it back.
func (m *Model) WriteTo(w io.Writer) (int64, error) {
	if m.Rank() == 0 {
		return 0, errNilModel
	}
	if isNil(w) {
		return 0, errNilWriter
	}
	counter := &countingWriter{Writer: w}
	if err := m.write(counter); err != nil {
		return counter.written, fmt.Errorf("nmfkit: cannot write the model: %w", err)
	}
	return counter.written, nil
}

var errNilWriter = errkind.Errorf(errkind.ErrSetting, "nmfkit: the writer is nil: pass a file or a buffer")

type countingWriter struct {
	io.Writer
	written int64
}

func (c *countingWriter) Write(p []byte) (int, error) {
	n, err := c.Writer.Write(p)
	c.written += int64(n)
	return n, err
}

// Read is [Load] for a reader, which it reads to its end.
func Read(r io.Reader) (*Model, error) {
	if isNil(r) {
		return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: the reader is nil: pass a file or a buffer")
	}
	m := new(Model)
	file, err := io.ReadAll(r)
	if err == nil {
		err = m.decode(file)
	}
	if err != nil {
		return nil, fmt.Errorf("nmfkit: cannot read the model: %w", err)
	}
	return m, nil
}

// Load reads a model that [Model.Save] wrote.
func Load(path string) (*Model, error) {
	m := new(Model)
	file, err := os.ReadFile(path)
	if err == nil {
		err = m.decode(file)
	}
	if err != nil {
		return nil, fmt.Errorf("nmfkit: cannot load %s: %w", path, err)
	}
	return m, nil
}

// GobEncode returns what Save would write, so that a model survives encoding/gob.
func (m *Model) GobEncode() ([]byte, error) {
	var file bytes.Buffer
	_, err := m.WriteTo(&file)
	return file.Bytes(), err
}

// GobDecode replaces m with the model that GobEncode described.
func (m *Model) GobDecode(file []byte) error {
	if err := m.decode(file); err != nil {
		return fmt.Errorf("nmfkit: cannot decode the model: %w", err)
	}
	return nil
}

func (m *Model) decode(file []byte) error {
	r, err := archive.Read[record](file, modelFormat)
	if err != nil {
		return err
	}
	if err := r.check(); err != nil {
		return errkind.Errorf(errkind.ErrFormat, "it is damaged: %s", err.Error())
	}
	*m = Model{record: *r}
	return nil
}

// check makes sure that no method can trip over a file that was edited.
func (r *record) check() error {
	if r.W == nil || r.H == nil || r.RawW == nil || r.RawH == nil {
		return errors.New("a factor is missing")
	}
	rows, k := r.W.Dims()
	_, cols := r.H.Dims()
	rule := r.Transform
	if len(r.Shares) != k || len(rule.Gauge) != k || r.Path != nil && len(r.Path.Ranks) != len(r.Candidates) {
		return errors.New("its parts disagree on the rank")
	}
	if r.ComponentNames != nil && len(r.ComponentNames) != k {
		return fmt.Errorf("it has %d names for %d components", len(r.ComponentNames), k)
	}
	if s := rule.Shrinkage; s != nil && (len(s.Levels) != cols || !(min(s.Strength, s.Mean, s.Pooling, slices.Min(s.Levels)) > 0)) {
		return errors.New("its shrinkage needs a level for each column, and positive numbers")
	}
	factor := func(name string, m *mat.Dense, rows, cols int) error {
		return checkFactor(name, NewData(m), rows, cols)
	}
	return errors.Join(factor("W", r.W, rows, k), factor("H", r.H, k, cols), r.Info.check(rows, cols), r.Steps.check(), r.Uncertainty.check(rows, k, cols),
		r.Outliers.check(rows, cols), rule.Noise.Check(cols),
		checkWeights("column_weights", rule.ColumnWeights, cols), nonNegative("gauge", rule.Gauge...))
}
