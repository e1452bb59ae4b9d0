// Package sim is how scenarios and simulated packages talk to the simulated machine.
// Checked code cannot import it.
//
// A scenario's own variables are bookkeeping: using them is no step and no race. Its code runs
// as part of the step before it, up to the next Step.
package sim

import "turnstile/check/guest/verdict"

// Setting up, before any thread runs.

// Scenario reports whether the scenario of this name is the one to be set up now.
func Scenario(format string, args ...any) bool

// Thread adds a thread, on a CPU of its own, with interrupts on. Threads are numbered from 0.
func Thread(name string, body func())

// Handler adds an interrupt that comes once, at any moment that the given thread's CPU allows.
func Handler(thread int, body func())

// Label gives the object that pointer points to its name in schedules.
func Label(pointer any, name string)

// OneCPU has all threads share one CPU, which passes between them wherever interrupts are on.
func OneCPU()

// Indivisible makes each call to a method of the named type one step, but for its sleeping.
// A type is named with its folder: "userprog/sys.Mutex".
func Indivisible(typeName string)

// OnlyThrough demands that every Word and every Block be used by way of the named type.
func OnlyThrough(typeName string)

// OnlyLoadsAndStores forbids using the result of an atomic instruction. Without its result,
// one is no more than a store and a fence.
func OnlyLoadsAndStores()

// NeverBlock forbids Block.
func NeverBlock()

// ByPriority lets a thread run, on one CPU, only while no thread of higher priority is ready.
// Each thread must first set its priority. Otherwise priorities restrict no schedule.
func ByPriority()

// IfAllAsleep says what it is called when threads sleep for ever. The default is a deadlock.
func IfAllAsleep(kind verdict.Kind)

// DemandProgress makes it a failure that threads can keep undoing each other's attempts for ever.
func DemandProgress()

// NearWrap repeats cycle until the counters that it advances are about to reach limit, or to wrap
// around before that. It takes effect once the setting up is over.
func NearWrap(limit int, cycle func())

// In a thread.

// Self is the caller's number.
func Self() int

// Running is Self or, in a handler, the thread that it interrupted.
func Running() int

// Name is the name of a thread.
func Name(thread int) string

// Step lets other threads run.
func Step()

// Settle waits until every other thread sleeps, has ended or is in Settle too.
func Settle()

// Peek makes the caller's plain accesses, in any package, mere bookkeeping, or no longer.
func Peek(peeking bool)

// Asleep reports whether a thread sleeps, with no wake-up on its way.
func Asleep(thread int) bool

// Onset is what shows that a thread has begun to wait.
type Onset int

// The onsets.
const (
	Never      Onset = iota
	FirstBlock       // spinning for a guard is not yet waiting
	FirstPause       // or Block; either counts once the thread's stores have drained
)

// WatchForWaiting starts afresh to watch the caller.
func WatchForWaiting(from Onset)

// Waiting reports whether a thread has begun to wait since its WatchForWaiting.
func Waiting(thread int) bool

// KeepInterruptsOff makes it a failure for the caller to turn interrupts on, or no longer.
func KeepInterruptsOff(keep bool)

// ExpectRefusal says that the caller is about to misuse something, so that a refusal or a panic
// is the right end of the execution.
func ExpectRefusal(misuse string)

// Note adds a row to the schedule, in which the pieces are joined.
func Note(first, second string)

// NoteNumber is Note with a number at the end.
func NoteNumber(text string, number int)

// Remark adds a sentence to the report, without failing.
func Remark(text string)

// Fail ends the search with a verdict.
func Fail(kind verdict.Kind, format string, args ...any)

// For the simulated scheduler.

// MarkAsleep is the first half of Block.
func MarkAsleep()

// Sleep is the second half: it returns once the caller is no longer marked asleep.
func Sleep()

// Wake takes away a thread's mark.
func Wake(thread int)

// WakeNobody is the failure of calling Wakeup(nil).
func WakeNobody()

// PriorityChanged tells the machine of a thread's new effective priority.
func PriorityChanged(thread, priority int)

// Yield is a turn of a spin loop, in which other threads get the CPU.
func Yield()

// Refuse is the checked code's refusal of a misuse.
func Refuse(what string)
