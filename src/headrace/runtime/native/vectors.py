"""How Numba types and lowers what kernels are written with: vectors, hints and callbacks."""

from __future__ import annotations

import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

from headrace.runtime import kernels
from headrace.runtime.keys import CHECKED

_BYTE_POINTER = cgutils.voidptr_t
_WORD = ir.IntType(32)


class Vector(types.Type):
    """A flat array as a pointer and a length.

    Numba's own arrays test each signed index for a negative value, are seven words to pass, and
    yield integers of mixed signedness, which unify to floats. A vector yields int64.
    """

    def __init__(self, element: Any, step: int) -> None:
        self.element, self.step = element, step
        self.scalar = types.int64 if isinstance(element, types.Integer) else element
        super().__init__(f"Vector({element}, {step})")


class Callback(types.Opaque):
    """A borrowed reference to a Python callable."""


register_model(Callback)(models.OpaqueModel)


@register_model(Vector)
class _VectorModel(models.StructModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        members = [("data", types.CPointer(vector.element)), ("length", types.int64)]
        super().__init__(manager, vector, members)


def _is_access(array: Any, index: Any) -> bool:
    return isinstance(array, Vector) and isinstance(index, types.Integer)


@type_callable(operator.getitem)
def _type_getitem(_: Any) -> Any:
    return lambda array, index: array.scalar if _is_access(array, index) else None


@type_callable(operator.setitem)
def _type_setitem(_: Any) -> Any:
    def typer(array: Any, index: Any, value: Any) -> Any:
        if not _is_access(array, index):
            return None
        lossy = isinstance(value, types.Float) and not isinstance(array.element, types.Float)
        return None if lossy else types.none

    return typer


@type_callable(len)
def _type_len(_: Any) -> Any:
    return lambda array: types.int64 if isinstance(array, Vector) else None


@type_callable(kernels.prefetch)
def _type_prefetch(_: Any) -> Any:
    return lambda array, index: types.none if _is_access(array, index) else None


@type_callable(kernels.part)
def _type_part(_: Any) -> Any:
    return lambda array, start, length: array if _is_access(array, start) else None


@type_callable(kernels.call_python)
def _type_call_python(_: Any) -> Any:
    return lambda function: types.none if isinstance(function, Callback) else None


def call_c(builder: Any, name: str, result: Any, *args: Any) -> Any:
    """Call a C function that the loader will find."""
    shape = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), args)


def _cold_body(function: Any) -> Any:
    """Return a builder for a function that is seldom called, and that any module may define."""
    function.linkage = "linkonce_odr"
    function.attributes.add("noinline")
    function.attributes.add("cold")
    return ir.IRBuilder(function.append_basic_block())


def raise_error(builder: Any, error: type, message: str) -> None:
    """Set a built-in exception, with or without the GIL. The caller then has to return."""
    module, name = builder.module, f"raise_{error.__name__}"
    if name not in module.globals:
        body = _cold_body(ir.Function(module, ir.FunctionType(ir.VoidType(), []), name))
        kind = ir.GlobalVariable(module, _BYTE_POINTER, f"PyExc_{error.__name__}")
        text = cgutils.make_bytearray(message.encode() + b"\0")
        text = body.bitcast(cgutils.global_constant(module, f"{name}_text", text), _BYTE_POINTER)
        held = call_c(body, "PyGILState_Ensure", _WORD)
        call_c(body, "PyErr_SetString", ir.VoidType(), body.load(kind), text)
        call_c(body, "PyGILState_Release", ir.VoidType(), held)
        body.ret_void()
    builder.call(module.globals[name], [])


def _fail_if(context: Any, builder: Any, condition: Any, error: type, message: str) -> None:
    with cgutils.if_unlikely(builder, condition):
        raise_error(builder, error, message)
        context.call_conv.return_exc(builder)


def _address(context: Any, builder: Any, signature: Any, args: Any, checked: bool) -> Any:
    vector = cgutils.create_struct_proxy(signature.args[0])(context, builder, value=args[0])
    index = context.cast(builder, args[1], signature.args[1], types.int64)
    if checked:
        outside = builder.icmp_unsigned(">=", index, vector.length)
        _fail_if(context, builder, outside, IndexError, "a kernel's index is out of bounds")
    return builder.gep(vector.data, [builder.mul(index, index.type(signature.args[0].step))])


@lower_builtin(operator.getitem, Vector, types.Integer)
def _getitem(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    vector = signature.args[0]
    address = _address(context, builder, signature, args, CHECKED)
    value = context.unpack_value(builder, vector.element, address)
    return context.cast(builder, value, vector.element, vector.scalar)


@lower_builtin(operator.setitem, Vector, types.Integer, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    vector = signature.args[0]
    value = context.cast(builder, args[2], signature.args[2], vector.scalar)
    stored = context.cast(builder, value, vector.scalar, vector.element)
    if CHECKED and vector.element != vector.scalar:
        kept = context.cast(builder, stored, vector.element, vector.scalar)
        lost = builder.icmp_signed("!=", kept, value)
        _fail_if(context, builder, lost, OverflowError, "a kernel's value does not fit its array")
    address = _address(context, builder, signature, args, CHECKED)
    context.pack_value(builder, vector.element, stored, address)
    return context.get_dummy_value()


@lower_builtin(len, Vector)
def _len(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return cgutils.create_struct_proxy(signature.args[0])(context, builder, value=args[0]).length


@lower_builtin(kernels.prefetch, Vector, types.Integer)
def _prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = builder.bitcast(_address(context, builder, signature, args, False), _BYTE_POINTER)
    shape = ir.FunctionType(ir.VoidType(), [_BYTE_POINTER, _WORD, _WORD, _WORD])
    intrinsic = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
    for_reading, keep_in_all_caches, as_data = _WORD(0), _WORD(3), _WORD(1)
    builder.call(intrinsic, [address, for_reading, keep_in_all_caches, as_data])
    return context.get_dummy_value()


@lower_builtin(kernels.part, Vector, types.Integer, types.Integer)
def _part(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    start, length = (context.cast(builder, args[i], signature.args[i], types.int64) for i in (1, 2))
    vector = cgutils.create_struct_proxy(signature.args[0])(context, builder, value=args[0])
    if CHECKED:
        outside = builder.icmp_unsigned(">", builder.add(start, length), vector.length)
        _fail_if(context, builder, outside, IndexError, "a kernel's index is out of bounds")
    vector.data, vector.length = _address(context, builder, signature, args, False), length
    return vector._getvalue()


@lower_builtin(kernels.call_python, Callback)
def _call_python(context: Any, builder: Any, _: Any, args: Any) -> Any:
    """The call is cold and out of line, so that the loops round it keep their registers."""
    module, name = builder.module, "call_python"
    if name not in module.globals:
        function = ir.Function(module, ir.FunctionType(_BYTE_POINTER, [_BYTE_POINTER]), name)
        body = _cold_body(function)
        held = call_c(body, "PyGILState_Ensure", _WORD)
        result = call_c(body, "PyObject_CallNoArgs", _BYTE_POINTER, function.args[0])
        call_c(body, "Py_DecRef", ir.VoidType(), result)
        call_c(body, "PyGILState_Release", ir.VoidType(), held)
        body.ret(result)
    result = builder.call(module.globals[name], [args[0]])
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
        context.call_conv.return_exc(builder)
    return context.get_dummy_value()


def type_of(shape: Any) -> Any:
    """Return the Numba type for a shape of `variants.shape_of`."""
    if isinstance(shape, tuple) and isinstance(dtype := shape[0], np.dtype):
        return Vector(numba.from_dtype(dtype), shape[1] // dtype.itemsize)
    if isinstance(shape, tuple):
        return types.BaseTuple.from_types([type_of(field) for field in shape[1:]], shape[0])
    scalars = {int: types.int64, float: types.float64, bool: types.boolean}
    return scalars.get(shape) or Callback("Callback")
