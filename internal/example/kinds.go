package example

import (
	"fmt"
	"go/token"
	"io/fs"
	"slices"
	"strings"

	"turnstile/internal/locks"
	"turnstile/internal/problem"
)

func planProgram(name string) Plan {
	file := "userprog/" + name + ".go"
	return Plan{
		Name:       name,
		File:       file,
		Identifier: name[:1] + capitalized(name)[1:],
		Next:       []string{"check " + name, "run " + name},
		templates:  map[string]string{file: "program.tmpl"},
	}
}

func checkProgramFree(checkout fs.FS, plan Plan) error {
	userprog, err := readPackage(checkout, "userprog")
	if err != nil {
		return err
	}
	if err := userprog.checkUnregistered(plan.Name); err != nil {
		return err
	}
	return userprog.checkUndeclared("program", plan)
}

func (p goPackage) checkUnregistered(programs ...string) error {
	taken := problem.Registered(p.sources)
	for _, name := range programs {
		if taken[name] != "" {
			return fmt.Errorf("there is a program called %s already; choose another name", name)
		}
	}
	return nil
}

func planLock(name string) Plan {
	file := "sync/" + name + ".go"
	return Plan{
		Name:       name,
		File:       file,
		Identifier: capitalized(name) + "Lock",
		Next:       []string{"check -as tas " + file, "run race -lock " + name},
		templates:  map[string]string{file: "lock.tmpl"},
	}
}

func checkLockFree(checkout fs.FS, plan Plan) error {
	sync, err := readPackage(checkout, "sync")
	if err != nil {
		return err
	}
	taken := slices.Clone(locks.Reserved)
	for _, lock := range locks.Find(sync.sources) {
		taken = append(taken, lock.Name, lock.Stem)
	}
	if slices.Contains(taken, plan.Name) {
		return fmt.Errorf("there is a lock called %s already; choose another name", plan.Name)
	}
	return sync.checkUndeclared("lock", plan)
}

func planProblem(name string) Plan {
	p := problem.Name(name)
	return Plan{
		Name:       name,
		File:       p.Folder(),
		Identifier: strings.ToLower(capitalized(name)),
		Next:       []string{"check " + name, "run " + name},
		templates: map[string]string{
			p.Solution():              "problem/solution.tmpl",
			p.Handout():               "problem/handout.tmpl",
			p.Settings():              "problem/settings.tmpl",
			p.Tests() + "/tests.go":   "problem/tests.tmpl",
			p.Hidden() + "/hidden.go": "problem/hidden.tmpl",

			p.Folder() + "/testdata/wrong/one-at-a-time.go": "problem/wrong.tmpl",
		},
	}
}

// specialPackages cannot be imported, or hide what lies under them.
var specialPackages = []string{"main", "init", "internal", "vendor", "testdata", "documentation"}

func checkProblemFree(checkout fs.FS, plan Plan) error {
	if token.IsKeyword(plan.Identifier) || slices.Contains(specialPackages, plan.Identifier) {
		return fmt.Errorf("the problem would be package %s, which means something else to Go; choose another name", plan.Identifier)
	}
	userprog, err := readPackage(checkout, "userprog")
	if err != nil {
		return err
	}
	return userprog.checkUnregistered(plan.Name, plan.Name+"-hidden")
}
