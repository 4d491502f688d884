// Runner executes GoNB notebooks without a browser, and writes an executed
// copy and an HTML page of each.
//
//	go run ./notebooks/runner [flags] notebook.ipynb...
//
// It uses Jupyter and the GoNB kernel where they are installed. Otherwise it
// builds and runs the cells itself, as GoNB would. It also writes the starter notebook
// behind `make lab DIR=…` and `make report`. See docs/gonb.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
)

// An engine fills in the outputs of the notebook that was read from path. A
// cell that fails gets an error output: the error returned is the engine's own.
type engine func(ctx context.Context, path string, nb *notebook) error

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() error {
	var j job
	engineName := flag.String("engine", "auto", "what runs the cells: gonb, builtin, or auto for gonb where it is installed")
	report := flag.Bool("report", false, "run the starter notebook on the file in "+reportData+", with its results in "+reportDir)
	lab := flag.Bool("starter", false, "put the starter notebook in the folder "+labDir+", and print that folder's path")
	flag.StringVar(&j.out, "out", filepath.Join("build", "notebooks"), "`folder` for the executed copies and the pages")
	flag.BoolVar(&j.update, "update", false, "also store the outputs in the notebooks themselves")
	flag.DurationVar(&j.timeout, "timeout", 0, "time limit for each notebook (default none)")
	flag.Parse()
	if flag.NArg() == 0 && !*report && !*lab {
		return errors.New("no notebook to run: name one or more .ipynb files")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	if *lab {
		dir, err := prepareFolder(ctx, os.Getenv(labDir))
		fmt.Print(dir)
		return err
	}
	var err error
	j.execute, err = chooseEngine(ctx, *engineName)
	if err != nil {
		return err
	}
	if *report {
		return j.report(ctx)
	}
	return j.runAll(ctx, flag.Args())
}

func chooseEngine(ctx context.Context, name string) (engine, error) {
	switch name {
	case "builtin":
		return executeBuiltin, nil
	case "gonb":
		return executeJupyter, findJupyter(ctx)
	case "auto":
		if err := findJupyter(ctx); err == nil {
			fmt.Println("Running under Jupyter and GoNB.")
			return executeJupyter, nil
		}
		fmt.Println("Running without Jupyter and GoNB. The first run compiles the library, which takes a minute.")
		return executeBuiltin, nil
	}
	return nil, fmt.Errorf("unknown engine %q: use auto, gonb or builtin", name)
}
