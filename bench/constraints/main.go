// Command constraints measures what error bars, robust fits and constraints gain, beside pyMCR
// and EPA's esat. It prints the tables of docs/constraints.md.
package main

import (
	"flag"
	"log"
	"regexp"
)

// options are the command's flags.
type options struct {
	seed    uint64
	repeats int
	python  string
	verbose bool
}

var tables = []struct {
	name  string
	print func(options) error
}{{"spikes", printSpikes}, {"shapes", printShapes}, {"uncertainty", printUncertainty}, {"air", printAir}, {"library", printLibrary}}

func main() {
	var o options
	flag.Uint64Var(&o.seed, "seed", 100, "selects the generated data")
	flag.IntVar(&o.repeats, "repeats", 10, "how many data sets of each kind to generate")
	flag.StringVar(&o.python, "python", "", "a Python with pyMCR and esat; without it they are left out")
	flag.BoolVar(&o.verbose, "v", false, "list each generated data set too")
	only := flag.String("only", "", "a regular expression for the tables to print: spikes, shapes, uncertainty, air, library")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	for _, table := range tables {
		if err == nil && wanted.MatchString(table.name) {
			err = table.print(o)
		}
	}
	if err != nil {
		log.Fatal(err)
	}
}
