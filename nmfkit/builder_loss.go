package nmfkit

import (
	"fmt"
	"strconv"
)

// Loss measures the error of a cell. It is one of the β-divergences, and its zero
// value is [Frobenius]. Losses can be compared with ==.
type Loss struct {
	belowTwo float64 // 2 − β. As a plain number, a Loss would be mistaken for β.
}

var (
	// Frobenius is half the squared error (β = 2). It suits noise of even size.
	Frobenius Loss
	// KL is the generalized Kullback–Leibler divergence (β = 1). It suits counts.
	KL = Loss{1}
	// ItakuraSaito (β = 0) counts relative errors, and suits power spectra. It needs positive cells.
	ItakuraSaito = Loss{2}
)

// Beta returns the β-divergence.
func Beta(b float64) Loss { return Loss{2 - b} }

func (l Loss) beta() float64 { return 2 - l.belowTwo }

// Saved models hold these names, so none may change.
var lossNames = map[Loss]string{Frobenius: "Frobenius", KL: "KL", ItakuraSaito: "ItakuraSaito"}

// String returns the loss as it is written in Go.
func (l Loss) String() string {
	if name, ok := lossNames[l]; ok {
		return name
	}
	b := l.beta() // Of Beta(0.1), this is 0.10000000000000009.
	if short, _ := strconv.ParseFloat(fmt.Sprintf("%.12g", b), 64); Beta(short) == l {
		b = short
	}
	return fmt.Sprintf("Beta(%v)", b)
}

// MarshalText returns the loss as it is written in Go.
func (l Loss) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (l *Loss) UnmarshalText(text []byte) error {
	for loss, name := range lossNames {
		if name == string(text) {
			*l = loss
			return nil
		}
	}
	var b float64
	if _, err := fmt.Sscanf(string(text)+"\n", "Beta(%g)\n", &b); err != nil {
		return fmt.Errorf("unknown loss %.40q: write Frobenius, KL, ItakuraSaito or a form such as Beta(0.5)", text)
	}
	*l = Beta(b)
	return nil
}
