// Command bench measures Turnstile beside Linux in the same QEMU, in turns, and prints the
// ratios against their targets. It exits 1 if one is missed.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"text/tabwriter"

	"turnstile/build"
)

// samples holds every measurement of each figure, by its name.
type samples map[string][]float64

func (s samples) add(name string, value float64) { s[name] = append(s[name], value) }

func (s samples) median(name string) float64 {
	sorted := slices.Sorted(slices.Values(s[name]))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func (s samples) describe(name string) string {
	return fmt.Sprintf("%.0f (%.0f-%.0f)", s.median(name), slices.Min(s[name]), slices.Max(s[name]))
}

var cpuCounts = []int{1, 2, 4}

func main() {
	runs := flag.Int("runs", 5, "measurements of each figure")
	kernel := flag.String("linux", "", "a vmlinuz to compare with; by default Debian's cloud kernel is fetched into bin/")
	flag.Parse()
	log.SetFlags(0)
	if *runs < 1 {
		log.Fatal("-runs must be 1 or more")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	s, err := measureAll(ctx, *kernel, *runs)
	if err != nil {
		log.Print(err)
		os.Exit(2)
	}
	if !printTable(s) {
		os.Exit(1)
	}
}

func measureAll(ctx context.Context, kernel string, runs int) (samples, error) {
	root, err := build.FindCheckout()
	if err != nil {
		return nil, err
	}
	b := bench{root: root, samples: samples{}}
	if err := b.prepare(ctx, kernel); err != nil {
		return nil, err
	}
	defer os.RemoveAll(b.copy)
	for run := range runs {
		log.Printf("run %d of %d", run+1, runs)
		if err := b.measure(ctx); err != nil {
			return nil, err
		}
	}
	return b.samples, nil
}

func printTable(s samples) (allMet bool) {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	defer table.Flush()
	allMet = true
	row := func(title, linux, ours, ratio, target string, met bool) {
		if !met {
			allMet, target = false, target+"  MISSED"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", title, linux, ours, ratio, target)
	}
	compare := func(title, figure string, cpus int, moreIsBetter bool, target float64) {
		ours := name("bench", figure, cpus)
		advantage := func(theirs string) float64 {
			if moreIsBetter {
				return s.median(ours) / s.median(theirs)
			}
			return s.median(theirs) / s.median(ours)
		}
		best, kind := name("sysv", figure, cpus), "sysv"
		if futex := name("futex", figure, cpus); advantage(futex) < advantage(best) {
			best, kind = futex, "futex"
		}
		linux, goal := s.describe(best), ""
		if figure == "roundtrip_ns" || figure == "items_per_s" {
			linux += " " + kind
		}
		if target > 0 {
			goal = fmt.Sprintf("%gx", target)
		}
		row(fmt.Sprintf("%s, %d CPU", title, cpus), linux, s.describe(ours), fmt.Sprintf("%.1fx", advantage(best)), goal, advantage(best) >= target)
	}
	row("median (least-most)", "Linux, the faster way", "Turnstile", "ratio", "target", true)
	compare("null system call, ns", "syscall_ns", 1, false, 0)
	for i, cpus := range cpuCounts {
		compare("round trip, ns", "roundtrip_ns", cpus, false, []float64{10, 25, 0}[i])
	}
	for i, cpus := range cpuCounts {
		compare("bounded buffer, items/s", "items_per_s", cpus, true, []float64{7, 20, 15}[i])
	}
	compare("QEMU's start to init or prompt, ms", "boot_ms", 2, false, 25)
	crowded := name("blocked", "roundtrip_ns", 1)
	slowdown := s.median(crowded) / s.median(name("bench", "roundtrip_ns", 1))
	row("round trip with 60 blocked, ns, 1 CPU", "", s.describe(crowded), fmt.Sprintf("%.2f of none", slowdown), "under 1.3", slowdown < 1.3)
	row("idle prompt, ms of host CPU a second, 4 CPU", "", s.describe("idle"), "", "under 50", s.median("idle") < 50)
	row("saving a file to a result, ms", "", s.describe("edit"), "", "under 2000", s.median("edit") < 2000)
	return allMet
}

func name(source, figure string, cpus int) string { return fmt.Sprint(source, " ", figure, " ", cpus) }
