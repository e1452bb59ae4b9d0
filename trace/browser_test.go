//go:build browser

package trace

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"
)

var browser *rod.Browser

func TestMain(m *testing.M) {
	if err := withBrowser(func() { m.Run() }); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func withBrowser(use func()) error {
	path, err := findBrowser()
	if err != nil {
		return err
	}
	// Chromium refuses to start its sandbox as root.
	chromium := launcher.New().Bin(path).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update")
	address, err := chromium.Launch()
	if err != nil {
		return fmt.Errorf("starting %s: %w", path, err)
	}
	defer chromium.Cleanup()
	browser = rod.New().ControlURL(address).NoDefaultDevice()
	if err := browser.Connect(); err != nil {
		chromium.Kill()
		return fmt.Errorf("connecting to %s: %w", path, err)
	}
	defer browser.Close()
	use()
	return nil
}

func findBrowser() (string, error) {
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("the timeline's browser tests need one of these on PATH: %s", strings.Join(names, ", "))
}

// spy runs before the page's own script. It notes errors, and what the latest drawing of the lanes
// did: how many calls it took, and the texts it wrote.
const spy = `
	window.problems = [];
	addEventListener("error", (event) => problems.push(event.message));
	addEventListener("securitypolicyviolation", (event) => problems.push("tried to load " + event.blockedURI));
	for (const method of ["scale", "fillRect", "strokeRect", "fill", "stroke", "lineTo", "fillText", "measureText"]) {
		const original = CanvasRenderingContext2D.prototype[method];
		CanvasRenderingContext2D.prototype[method] = function (...args) {
			if (this.canvas.id === "plot") {
				if (method === "scale") window.drawing = { calls: 0, texts: [] };
				if (method === "fillText") drawing.texts.push(args[0]);
				drawing.calls++;
			}
			return original.apply(this, args);
		};
	}`

// A tab shows one timeline. An error in its script, or an attempt to load anything, fails the test.
type tab struct {
	*rod.Page
	t *testing.T
}

func open(t *testing.T, trace *Trace) tab {
	blank, err := browser.Page(proto.TargetCreateTarget{})
	if err != nil {
		t.Fatal(err)
	}
	page := blank.Timeout(5 * time.Minute).WithPanic(func(err any) { t.Fatal(err) })
	t.Cleanup(func() {
		expect(t, "the page's errors", page.MustEval(`() => problems.join("; ")`).Str(), "")
		page.MustClose()
	})
	page.MustSetViewport(1280, 720, 1, false)
	page.MustEvalOnNewDocument(spy)
	page.MustNavigate("file://" + writeTo(t, trace, "out.html")).MustWaitLoad()
	return tab{page, t}
}

func (p tab) press(keys ...input.Key) {
	if err := p.Keyboard.Type(keys...); err != nil {
		p.t.Fatal(err)
	}
}

func (p tab) list(script string, args ...any) []string {
	texts := []string{}
	for _, text := range p.MustEval(script, args...).Arr() {
		texts = append(texts, text.Str())
	}
	return texts
}

// texts returns the text of each element that selector matches, with | between its children's.
func (p tab) texts(selector string) []string {
	return p.list(`(selector) => [...document.querySelectorAll(selector)].map(
		(e) => [...e.childNodes].map((child) => child.textContent).join("|"))`, selector)
}

func (p tab) current() string   { return strings.Join(p.texts("#events .current td:nth-child(2)"), "") }
func (p tab) objects() []string { return p.texts("#objects tbody tr") }
func (p tab) drawn() []string   { return p.list(`() => drawing.texts`) }

func (p tab) expectDrawn(texts ...string) {
	p.t.Helper()
	drawn := "|" + strings.Join(p.drawn(), "|") + "|"
	for _, text := range texts {
		if !strings.Contains(drawn, "|"+text+"|") {
			p.t.Errorf("%q is not among the texts drawn: %s", text, drawn)
		}
	}
}
