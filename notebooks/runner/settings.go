package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"strings"
)

// withSettings adds what the command line gave. Each is Go, as the library's messages spell their
// remedies, and may leave out the packages' names.
func (s starter) withSettings(read, prepare, fit string) (starter, error) {
	const listOpening = "[]datasets.Option{"
	options, err := qualify(listOpening+read+"}", "datasets")
	if err != nil {
		return s, fmt.Errorf(`READ is not a list of options (%w): write it like READ='Transpose(), Missing("-999")'`, err)
	}
	s.Read = strings.TrimSuffix(strings.TrimPrefix(options, listOpening), "}")
	s.Prepare, err = chainOnto("x", prepare)
	if err != nil {
		return s, fmt.Errorf(`PREPARE is not a chain of steps (%w): write it like PREPARE='DropColumns(Named("id")).Log1p()'`, err)
	}
	s.Fit, err = chainOnto("b", fit)
	if err != nil {
		return s, fmt.Errorf("FIT is not a chain of settings (%w): write it like FIT='Loss(KL).ClipNegatives()'", err)
	}
	return s, nil
}

// chainOnto returns the calls as methods of the variable.
func chainOnto(variable, calls string) (string, error) {
	calls = strings.TrimPrefix(strings.TrimSpace(calls), ".")
	if calls == "" {
		return variable, nil
	}
	return qualify(variable+"."+calls, "nmfkit")
}

// qualify puts a package's name on each exported name of an expression that lacks one.
func qualify(source, pkg string) (string, error) {
	expression, err := parser.ParseExpr(source)
	if err != nil {
		_, cause, _ := strings.Cut(err.Error(), ": ") // The position is not one in the user's text.
		return "", errors.New(cause)
	}
	members := map[ast.Node]bool{}
	for n := range ast.Preorder(expression) {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			members[n.Sel] = true
		case *ast.KeyValueExpr:
			members[n.Key] = true
		case *ast.Ident:
			if n.IsExported() && !members[n] {
				n.Name = pkg + "." + n.Name
			}
		}
	}
	var code strings.Builder
	err = format.Node(&code, token.NewFileSet(), expression)
	return code.String(), err
}
