// Package timelib holds the types date and time.
package timelib

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/ncruces/go-strftime"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library adds date and time.
var Library = &vm.Library{
	Types:  []*vm.Type{dateType, timeType},
	Tables: []vm.Table{{On: dateType, Methods: dateMethods}, {On: timeType, Methods: timeMethods}},
}

const dateFields = "int year?, int month?, int day?, int hour?, int min?, int sec?"

var dateType = &vm.Type{
	Name: "date", Params: dateFields,
	Help: "A moment, to the second, in the local time zone; without arguments, the present. As a number it is the seconds " +
		"since 1970 UTC, so seconds can be added to it and two dates subtracted. It can be assigned a number, " +
		`or a string such as "2031/04/09 14:30:00" or "2031-04-09".`,
	New: func(c *vm.Call) (any, error) {
		d := new(date)
		return d, d.setFields(c.Args)
	},
	Assign:     assignDate,
	Concurrent: true,
}

var dateMethods = []vm.Method{
	{Name: "date", Result: "string", Fn: func(c *vm.Call) (vm.Value, error) { return vm.String(c.Recv.String()), nil },
		Help: "Returns the date as it prints: 2031/04/09 14:30:00."},
	{Name: "format", Params: "string form", Result: "string", Fn: format,
		Help: "Returns the date written with the codes of C's strftime, such as %Y-%m-%d. Names are in English."},
	{Name: "setdate", Params: dateFields, Mutates: true, Fn: setDate,
		Help: "Sets the date. What is left out is at its lowest, and what is too large carries over: 32 January is 1 February."},
	{Name: "year", Result: "int", Fn: field(time.Time.Year), Help: "Returns the year."},
	{Name: "month", Result: "int", Fn: field(time.Time.Month), Help: "Returns the month, from 1 to 12."},
	{Name: "day", Result: "int", Fn: field(time.Time.Day), Help: "Returns the day of the month, from 1."},
	{Name: "hour", Result: "int", Fn: field(time.Time.Hour), Help: "Returns the hour, from 0 to 23."},
	{Name: "min", Result: "int", Fn: field(time.Time.Minute), Help: "Returns the minute."},
	{Name: "sec", Result: "int", Fn: field(time.Time.Second), Help: "Returns the second."},
	{Name: "weekday", Result: "int", Fn: field(time.Time.Weekday), Help: "Returns the day of the week; 0 is Sunday."},
	{Name: "yearday", Result: "int", Fn: field(func(t time.Time) int { return t.YearDay() - 1 }),
		Help: "Returns the day of the year; 0 is 1 January."},
}

const (
	dateLayout = "2006/01/02 15:04:05"
	// maxSeconds keeps a date within a million years, far from any overflow.
	maxSeconds = 1_000_000 * 365 * 24 * 3600
)

var errFarDate = errors.New("a date must lie within a million years of 1970")

type date struct{ seconds int64 }

func (d *date) local() time.Time             { return time.Unix(d.seconds, 0) }
func (d *date) String() string               { return d.local().Format(dateLayout) }
func (d *date) Number() vm.Value             { return vm.Int(d.seconds) }
func (d *date) Clone() any                   { return &date{d.seconds} }
func (d *date) MarshalJSON() ([]byte, error) { return strconv.AppendQuote(nil, d.String()), nil }

func (d *date) set(seconds float64) error {
	if !(-maxSeconds <= seconds && seconds <= maxSeconds) {
		return errFarDate
	}
	d.seconds = int64(seconds)
	return nil
}

func (d *date) setFields(args []vm.Value) error {
	if len(args) == 0 {
		d.seconds = time.Now().Unix()
		return nil
	}
	f := [...]int{0, 1, 1, 0, 0, 0}
	for i, arg := range args {
		if f[i] = int(arg.Int()); f[i] != int(int32(f[i])) {
			return errFarDate
		}
	}
	return d.set(float64(time.Date(f[0], time.Month(f[1]), f[2], f[3], f[4], f[5], 0, time.Local).Unix()))
}

// Operate moves a date by seconds. The difference of two dates is left to be a number.
func (d *date) Operate(c *vm.Call, op vm.Op, other vm.Value, reversed bool) (vm.Value, error) {
	_, otherIsDate := other.Data().(*date)
	seconds := other.Float()
	switch {
	case op == vm.Add && other.Kind() == vm.StringKind && !reversed && !c.Want.Is(vm.Numbers):
		return vm.String(d.String() + other.String()), nil
	case reversed, op != vm.Add && (op != vm.Subtract || otherIsDate):
		return vm.Null(), errors.ErrUnsupported
	case op == vm.Subtract:
		seconds = -seconds
	}
	moved := new(date)
	return c.Recv.Type().Wrap(moved), moved.set(float64(d.seconds) + seconds)
}

func assignDate(c *vm.Call, v vm.Value) error {
	d := c.Recv.Data().(*date)
	if v.Kind() != vm.StringKind {
		return d.set(c.Convert(v, vm.FloatType).Float())
	}
	for _, layout := range []string{dateLayout, "2006/01/02", time.DateTime, time.DateOnly, "2006-01-02T15:04:05", time.RFC3339} {
		if t, err := time.ParseInLocation(layout, v.String(), time.Local); err == nil {
			return d.set(float64(t.Unix()))
		}
	}
	return fmt.Errorf(`%s is not a date such as "2031/04/09 14:30:00" or "2031-04-09"`, vm.Describe(v))
}

func setDate(c *vm.Call) (vm.Value, error) { return vm.Null(), c.Recv.Data().(*date).setFields(c.Args) }

func format(c *vm.Call) (vm.Value, error) {
	return vm.String(strftime.Format(c.Args[0].String(), c.Recv.Data().(*date).local())), nil
}

func field[N ~int](get func(time.Time) N) func(*vm.Call) (vm.Value, error) {
	return func(c *vm.Call) (vm.Value, error) { return vm.Int(get(c.Recv.Data().(*date).local())), nil }
}
