package viz

import (
	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// Heading starts a section of a report. For a paragraph, show or save a string.
func Heading(text string) Chart {
	heading := passage(figure.Heading, text)
	heading.name = "Heading"
	return heading
}

func passage(tone figure.Tone, text string) Chart {
	return newChart("Text", func(*request) (*figure.Figure, error) { return figure.Say(tone, text), nil })
}
