package trace

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"unsafe"

	"turnstile/abi"
)

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func TestEventsHaveNoPadding(t *testing.T) {
	expect(t, "an event's size in memory", int(unsafe.Sizeof(abi.Event{})), binary.Size(abi.Event{}))
	expect(t, "the first event's offset", unsafe.Offsetof(abi.TraceBuffer{}.Events), 16)
}

func TestReusedSlotsAndHandlesAreNewThings(t *testing.T) {
	r := new(recorder)
	for _, name := range []string{"first", "second"} {
		a := r.thread(name, firstSlot, 0, abi.Normal)
		a.take(a.create(0, abi.Mutex, name+" lock", 0))
		a.end()
	}
	expect(t, "the story", story(r.trace(t)), []string{
		"first starts", "first calls lock(first lock)", "first has first lock", "first ends",
		"second starts", "second calls lock(second lock)", "second has second lock", "second ends",
	})
}

func TestOnlyTheProgramsThreadsGetLanes(t *testing.T) {
	r := new(recorder)
	main := r.thread("main", firstSlot, 0, abi.Normal)
	s := main.create(0, abi.Semaphore, "s", 0)
	helper, goroutine := r.unnamed(firstSlot+1, 1), r.unnamed(firstSlot+2, 1)
	helper.resume()
	helper.wake(goroutine)
	helper.switchTo(goroutine, abi.Parked)
	goroutine.sleepOn(s)
	timer := main.idle()
	timer.handler = true
	timer.release(s)
	timer.wake(goroutine)

	trace := r.trace(t)
	expect(t, "the story", story(trace), []string{
		"main starts", "goroutine 1 starts", "goroutine 1 calls wait(s)", "goroutine 1 blocks on s",
		"an interrupt handler calls signal(s)", "an interrupt handler wakes goroutine 1",
	})
	page := newPageData(newTimeline(trace), nil)
	var lanes []string
	for _, lane := range page.Lanes {
		lanes = append(lanes, lane.Name)
	}
	expect(t, "lanes", lanes, []string{"main", "goroutine 1", "CPU 0", "CPU 1"})
	expect(t, "the lane that the handler's arrow starts in", page.Arrows.Lane, []laneIndex{2})
}

func TestDecodeReadsNoFurtherThanCount(t *testing.T) {
	recorded := deadlockRecording().bytes()
	buffer := bytes.NewReader(append(recorded, make([]byte, 10_000)...))
	if _, err := Decode(buffer, nil); err != nil {
		t.Fatal(err)
	}
	expect(t, "bytes left unread", buffer.Len(), 10_000)
}

func TestLostEventsAreCounted(t *testing.T) {
	r := new(recorder)
	a := r.thread("a", firstSlot, 0, abi.Normal)
	a.record(abi.Event{Kind: abi.Unfinished})
	a.record(abi.Event{Kind: 200})
	a.request(77) // never named
	a.switchTo(a, abi.Running)
	r.unnamed(firstSlot, abi.MaxCPUs).spin()
	a.end()
	trace := r.trace(t)
	expect(t, "damaged", trace.Damaged, 5)
	expect(t, "the story", story(trace), []string{"a starts", "a ends"})

	overfull := r.bytes()
	binary.LittleEndian.PutUint64(overfull[8:], capacity+12)
	trace, err := Decode(bytes.NewReader(overfull[:len(overfull)-1]), nil)
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "dropped", trace.Dropped, 12)
	expect(t, "damaged or cut off", trace.Damaged, int(capacity)-1)
}

func TestDecodeNamesWhatIsWrong(t *testing.T) {
	header := func(version byte) io.Reader {
		return bytes.NewReader([]byte{0: version, 8: 1, 15: 0})
	}
	for want, buffer := range map[string]io.Reader{
		"header":            strings.NewReader("short"),
		"recorded no trace": header(0),
		"has version 99":    header(99),
		"closed pipe":       io.MultiReader(header(abi.TraceVersion), iotest.ErrReader(io.ErrClosedPipe)),
	} {
		if _, err := Decode(buffer, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

// Whatever lay in the guest's memory, it is either refused or written in both formats.
func FuzzDecode(f *testing.F) {
	f.Add(relayRecording(1).bytes(), uint8(abi.OK))
	f.Add(inversionRecording(0).bytes(), uint8(abi.Deadlock))
	f.Add(conditionRecording().bytes(), uint8(abi.Panic))
	f.Fuzz(func(t *testing.T, buffer []byte, status uint8) {
		trace, err := Decode(bytes.NewReader(buffer), locate)
		if err != nil {
			return
		}
		trace.Status = abi.Status(status)
		writeBothFormats(t, trace)
	})
}

// Most damaged bytes never get past the decoder. This target gives the rest of the package
// well-formed events in any order, as a broken kernel might record them.
func FuzzEventOrder(f *testing.F) {
	f.Add([]byte("the quick brown fox jumps over the lazy dog, and then does it all again"), uint8(abi.Deadlock))
	f.Fuzz(func(t *testing.T, script []byte, status uint8) {
		r := new(recorder)
		for ; len(script) >= 3; script = script[3:] {
			a := r.unnamed(monitorSlot+abi.ThreadID(script[1]%4), script[1]/4%2)
			a.handler = script[1] > 240
			e := abi.Event{Kind: abi.EventKind(script[0] % 11), Subject: uint16(script[2] % 4),
				Object: abi.ObjectKind(script[0] / 11 % 9), Value: int64(script[2] / 4 % 5)}
			if e.Kind == abi.Switched || e.Kind == abi.Woke || e.Kind == abi.PriorityChanged {
				e.Subject += monitorSlot
			}
			a.record(e)
		}
		trace := r.trace(t)
		trace.Status = abi.Status(status)
		writeBothFormats(t, trace)
	})
}

func writeBothFormats(t *testing.T, trace *Trace) {
	if err := trace.write(io.Discard, ".html", checkout); err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := trace.write(&out, ".json", nil); err != nil {
		t.Fatal(err)
	}
	if !json.Valid(out.Bytes()) {
		t.Fatalf("not JSON: %s", &out)
	}
}
