package compile

import "github.com/athanor-nlp/athanor/lang/internal/vm"

// containerCode builds the closures for a container whose type is known, and
// which therefore reach its storage directly. A generic type implements it once
// for all vectors, and another for all maps.
type containerCode interface {
	get(site *vm.Site, x, key operand) operand
	set(site *vm.Site, x, key, v operand) stmt
	// increase returns x[key] += v, or nil if the elements are not numbers.
	increase(site *vm.Site, x, key, v operand) stmt
	size(x operand) intFn
}

type vectorAccess interface {
	containerCode
	push(site *vm.Site, x, v operand) valueFn
	// each returns a loop that puts the elements in a variable of their type.
	each(x, variable operand, body stmt) stmt
}

type mapAccess interface {
	containerCode
	test(x, key operand) boolFn
}

// codeFor returns the code for x[key], or nil if only the general rules do.
func codeFor(x, key operand) containerCode {
	switch {
	case x.kind() == vm.MapKind:
		return mapCode(x.typ)
	case x.kind() == vm.VectorKind && key.kind() != vm.StringKind:
		return vectorCode(x.typ)
	}
	return nil
}

func vectorCode(typ *vm.Type) vectorAccess {
	switch typ.Elem().Kind() {
	case vm.IntKind:
		return vectorOf[int64]{}
	case vm.FloatKind:
		return vectorOf[float64]{}
	case vm.StringKind:
		return vectorOf[string]{}
	default:
		return vectorOf[vm.Value]{}
	}
}

func mapCode(typ *vm.Type) mapAccess {
	switch typ.Key().Kind() {
	case vm.IntKind:
		return mapCodeWith[int64](typ)
	case vm.FloatKind:
		return mapCodeWith[float64](typ)
	default:
		return mapCodeWith[string](typ)
	}
}

func mapCodeWith[K vm.Key](typ *vm.Type) mapAccess {
	switch typ.Elem().Kind() {
	case vm.IntKind:
		return mapOf[K, int64]{}
	case vm.FloatKind:
		return mapOf[K, float64]{}
	case vm.StringKind:
		return mapOf[K, string]{}
	default:
		return mapOf[K, vm.Value]{}
	}
}

// orZero returns the element that the general rules found: in a typed
// container, a missing one reads as zero.
func orZero[T vm.Element](v vm.Value) T { return *vm.Payload[T](&v) }

type vectorOf[T vm.Element] struct{}

func items[T vm.Element](v vm.Value) []T { return vm.Pointee[vm.Vec[T]](v).Items }

func (vectorOf[T]) get(site *vm.Site, x, key operand) operand {
	vec, index, slot, near, elem := x.values(), key.ints(), x.slot, key.nearby(), x.typ.Elem()
	outside := func(f *frame, v vm.Value, i int64) T { return orZero[T](f.On(site).Index(v, vm.Int(i))) }
	var fn func(*frame) T
	switch {
	case slot != 0 && near.slot != 0:
		fn = func(f *frame) T {
			v, i := vm.At[vm.Value](f, slot), near.at(f)
			if all := items[T](*v); uint64(i) < uint64(len(all)) {
				return all[i]
			}
			return outside(f, *v, i)
		}
	case slot != 0:
		fn = func(f *frame) T {
			i := index(f)
			v := vm.At[vm.Value](f, slot)
			if all := items[T](*v); uint64(i) < uint64(len(all)) {
				return all[i]
			}
			return outside(f, *v, i)
		}
	default:
		fn = func(f *frame) T {
			v, i := vec(f), index(f)
			if all := items[T](v); uint64(i) < uint64(len(all)) {
				return all[i]
			}
			return outside(f, v, i)
		}
	}
	z := typed(elem, site, fn)
	if z.v == nil {
		z.v = func(f *frame) vm.Value {
			v, i := vec(f), index(f)
			if all := items[T](v); uint64(i) < uint64(len(all)) {
				return vm.Box(elem, all[i])
			}
			return f.On(site).Index(v, vm.Int(i))
		}
	}
	return z
}

func (vectorOf[T]) set(site *vm.Site, x, key, v operand) stmt {
	vec, index, slot, near, elem := x.values(), key.ints(), x.slot, key.nearby(), x.typ.Elem()
	value := as[T](v, elem)
	outside := func(f *frame, v vm.Value, i int64, item T) vm.Value {
		f.On(site).SetIndex(v, vm.Int(i), vm.Box(elem, item))
		return vm.Next()
	}
	if slot != 0 && near.slot != 0 {
		return func(f *frame) vm.Value {
			i := near.at(f)
			item := value(f)
			v := vm.At[vm.Value](f, slot)
			if all := items[T](*v); uint64(i) < uint64(len(all)) {
				all[i] = item
				return vm.Next()
			}
			return outside(f, *v, i, item)
		}
	}
	return func(f *frame) vm.Value {
		v, i, item := vec(f), index(f), value(f)
		if all := items[T](v); uint64(i) < uint64(len(all)) {
			all[i] = item
			return vm.Next()
		}
		return outside(f, v, i, item)
	}
}

func (vectorOf[T]) increase(*vm.Site, operand, operand, operand) stmt { return nil }

//go:noinline
func (vectorOf[T]) size(x operand) intFn {
	vec := x.values()
	return func(f *frame) int64 { return int64(len(items[T](vec(f)))) }
}

func (vectorOf[T]) push(site *vm.Site, x, v operand) valueFn {
	vec, value := x.values(), as[T](v, x.typ.Elem())
	return func(f *frame) vm.Value {
		v, item := vec(f), value(f)
		if to := vm.Pointee[vm.Vec[T]](v); len(to.Items) < cap(to.Items) {
			to.Items = append(to.Items, item)
		} else {
			to.Push(f.On(site), item)
		}
		return v
	}
}

func (vectorOf[T]) each(x, variable operand, body stmt) stmt {
	vec, address := x.values(), variable.address
	return func(f *frame) vm.Value {
		from, to := vm.Pointee[vm.Vec[T]](vec(f)), vm.Payload[T](address(f))
		for i := 0; i < len(from.Items); i++ {
			*to = from.Items[i]
			if v := body(f); vm.EndsLoop(v) {
				return vm.AfterLoop(v)
			}
			vm.Safepoint(f)
		}
		return vm.Next()
	}
}

type mapOf[K vm.Key, V vm.Element] struct{}

func (mapOf[K, V]) get(site *vm.Site, x, key operand) operand {
	dict, keyType, elem := x.values(), x.typ.Key(), x.typ.Elem()
	index := as[K](key, keyType)
	z := typed(elem, site, func(f *frame) V {
		m, k := dict(f), index(f)
		if p := vm.Pointee[vm.Dict[K, V]](m).Find(k); p != nil {
			return *p
		}
		return orZero[V](vm.Missing(f.On(site), m, vm.Box(keyType, k)))
	})
	if z.v == nil {
		z.v = func(f *frame) vm.Value {
			m, k := dict(f), index(f)
			if p := vm.Pointee[vm.Dict[K, V]](m).Find(k); p != nil {
				return vm.Box(elem, *p)
			}
			return vm.Missing(f.On(site), m, vm.Box(keyType, k))
		}
	}
	return z
}

func (mapOf[K, V]) set(site *vm.Site, x, key, v operand) stmt {
	dict, index, value := x.values(), as[K](key, x.typ.Key()), as[V](v, x.typ.Elem())
	return func(f *frame) vm.Value {
		m, k, item := dict(f), index(f), value(f)
		*vm.Pointee[vm.Dict[K, V]](m).Place(f.On(site), k) = item
		return vm.Next()
	}
}

func (mapOf[K, V]) increase(site *vm.Site, x, key, v operand) stmt {
	switch elem := x.typ.Elem(); {
	case elem.Kind() == vm.IntKind && v.isInteger():
		return increaseEntry[K, int64](site, x, key, v)
	case elem.Kind() == vm.FloatKind && v.isNumber():
		return increaseEntry[K, float64](site, x, key, v)
	}
	return nil
}

func increaseEntry[K vm.Key, V number](site *vm.Site, x, key, v operand) stmt {
	dict, index, value := x.values(), as[K](key, x.typ.Key()), as[V](v, x.typ.Elem())
	return func(f *frame) vm.Value {
		m, k, n := dict(f), index(f), value(f)
		*vm.Pointee[vm.Dict[K, V]](m).Place(f.On(site), k) += n
		return vm.Next()
	}
}

//go:noinline
func (mapOf[K, V]) size(x operand) intFn {
	dict := x.values()
	return func(f *frame) int64 { return int64(vm.Pointee[vm.Dict[K, V]](dict(f)).Len()) }
}

func (mapOf[K, V]) test(x, key operand) boolFn {
	dict, index := x.values(), as[K](key, x.typ.Key())
	return func(f *frame) bool {
		m, k := dict(f), index(f)
		return vm.Pointee[vm.Dict[K, V]](m).Find(k) != nil
	}
}
