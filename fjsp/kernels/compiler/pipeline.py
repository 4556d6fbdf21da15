"""The passes that turn a kernel and its steps into one LLVM module.

Numba would optimise each function with all that it calls, and make machine code of it. Here a step is only translated,
and LLVM optimises once, for the kernel. Passes for what kernels never use, such as closures, are left out.
"""

import operator
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any

from llvmlite import binding as llvm
from numba import types
from numba.extending import register_model, typeof_impl

from fjsp.kernels.compiler.numba_internals import private
from fjsp.kernels.compiler.structs import PointerModel, StructType

ir, compiler, machinery = private("core.ir"), private("core.compiler"), private("core.compiler_machinery")
untyped, typed, templates = (
    private("core.untyped_passes"),
    private("core.typed_passes"),
    private("core.typing.templates"),
)


class Step:
    """A function that is compiled as a part of each kernel that calls it, for the types of its arguments."""

    def __init__(self, function: Callable[..., Any], is_inlined: bool) -> None:
        self.function, self.is_inlined = function, is_inlined


class _StepType(types.Callable):  # type: ignore[misc]
    """Numba's type for a step, or for a struct's method."""

    def __init__(self, step: Step, receiver: StructType | None = None) -> None:
        self.step, self.receiver = step, receiver
        super().__init__(f"step {step.function.__qualname__} at {id(step)} of {receiver}")

    def get_call_type(self, context: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        assert not keywords, "steps take no keyword arguments"
        # One translation serves constants, indices from arrays and counters alike.
        arguments = tuple(types.int64 if each == types.uint32 else types.unliteral(each) for each in arguments)
        return templates.signature(self.translation(arguments).signature.return_type, *arguments)

    def translation(self, arguments: tuple[Any, ...]) -> "_Translation":
        return _translation(self.step, (self.receiver, *arguments) if self.receiver else arguments)

    def get_call_signatures(self) -> tuple[tuple[()], bool]:
        return (), True

    def get_impl_key(self, signature: Any) -> Step:
        return self.step


register_model(_StepType)(PointerModel)
typeof_impl.register(Step)(lambda step, _: _StepType(step))


@templates.infer_getattr
class _StructAttributes(templates.AttributeTemplate):  # type: ignore[misc, name-defined]
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        method = getattr(struct.kind, name, None)
        return _StepType(method, struct) if isinstance(method, Step) else struct.field_types.get(name)


@machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _SettleTestsForNone(machinery.FunctionPass):  # type: ignore[misc, name-defined]
    """Makes a constant of `is None` on an argument or a field, so that the other branch is never compiled."""

    _name = "fjsp_settle_tests_for_none"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        definitions = state.func_ir._definitions

        def type_of(value: Any) -> Any:
            if isinstance(value, ir.Var):
                return type_of(own[0]) if len(own := definitions[value.name]) == 1 else None
            if isinstance(value, ir.Expr) and value.op == "getattr":
                return (
                    owner.field_types.get(value.attr) if isinstance(owner := type_of(value.value), StructType) else None
                )
            if isinstance(value, ir.Const) and value.value is None:
                return types.none
            return state.args[value.index] if isinstance(value, ir.Arg) else None

        for assignment in (each for block in state.func_ir.blocks.values() for each in block.find_insts(ir.Assign)):
            test = assignment.value
            is_test = isinstance(test, ir.Expr) and test.op == "binop" and test.fn in (operator.is_, operator.is_not)
            if is_test and type_of(test.rhs) == types.none and (tested := type_of(test.lhs)):
                assignment.value = ir.Const((tested == types.none) == (test.fn is operator.is_), test.loc)
                definitions[assignment.target.name] = [assignment.value]
        return True


class _Lowering(private("core.lowering").Lower):  # type: ignore[misc]
    """Emits steps' calls, structs' fields and arrays' items. An item's index is never negative, so none is tested."""

    def setup_function(self, description: Any) -> None:
        """Tell LLVM that all of a struct may be read at any time, so that it can read fields ahead of a branch."""
        super().setup_function(description)
        arguments = iter(self.call_conv.get_arguments(self.function))
        for kind in description.argtypes:
            own = [next(arguments) for _ in self.context.get_arg_packer([kind]).argument_types]
            if isinstance(kind, StructType) and kind.words:
                own[0].attributes.dereferenceable, own[0].attributes.align = 8 * kind.words, 8

    def lower_assign(self, kind: Any, assignment: Any) -> Any:
        value = assignment.value
        if isinstance(kind, _StepType) and isinstance(value, ir.Global | ir.FreeVar):
            return self.context.get_value_type(kind)(None)
        if getattr(value, "op", None) == "getattr" and isinstance(owner := self.typeof(value.value.name), StructType):
            pointer = self.loadvar(value.value.name)
            if isinstance(kind, _StepType):
                return pointer
            field = owner.load_field(self.context, self.builder, pointer, value.attr)
            return self.context.cast(self.builder, field, owner.field_types[value.attr], kind)
        return super().lower_assign(kind, assignment)

    def lower_call(self, kind: Any, call: Any) -> Any:
        if not isinstance(step := self.typeof(call.func.name), _StepType):
            return super().lower_call(kind, call)
        signature = self.fndesc.calltypes[call]
        callee, values = step.translation(signature.args), list(map(self._cast_var, call.args, signature.args))
        values = [self.loadvar(call.func.name), *values] if step.receiver else values
        self.library.steps.append(callee)
        result = self.context.call_internal(self.builder, callee.description, callee.signature, values)
        return self.context.cast(self.builder, result, signature.return_type, kind)

    def lower_getitem(self, kind: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        if (address := self._item_address(array, index)) is None:
            return super().lower_getitem(kind, expression, array, index, signature)
        item = self.typeof(array.name).dtype
        return self.context.cast(self.builder, self.context.unpack_value(self.builder, item, address), item, kind)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> None:
        if (address := self._item_address(array, index)) is None:
            return super().lower_setitem(array, index, value, signature)  # type: ignore[no-any-return]
        item = self.typeof(array.name).dtype
        return self.context.pack_value(self.builder, item, self._cast_var(value, item), address)  # type: ignore[no-any-return]

    def _item_address(self, array: Any, index: Any) -> Any:
        kind, index_kind, builder = self.typeof(array.name), self.typeof(index.name), self.builder
        is_tuple = isinstance(index_kind, types.BaseTuple)
        axes = list(index_kind) if is_tuple else [index_kind]
        if not (isinstance(kind, types.Array) and kind.layout == "C" and kind.ndim == len(axes)):
            return None
        if not all(isinstance(axis, types.Integer) and getattr(axis, "literal_value", 0) >= 0 for axis in axes):
            return None
        value, indices = self.loadvar(array.name), self.loadvar(index.name)
        place, offset = self.context.data_model_manager[kind].get_field_position, None
        for axis, axis_kind in enumerate(axes):
            own = builder.extract_value(indices, axis) if is_tuple else indices
            own = self.context.cast(builder, own, axis_kind, types.int64)
            length = axis and builder.extract_value(value, [place("shape"), axis])
            offset = builder.add(builder.mul(offset, length), own) if axis else own
        return builder.gep(builder.extract_value(value, place("data")), [offset], inbounds=True)


class _StepLowering(_Lowering):
    def emit_environment_object(self) -> None:
        """Leave it out, since only a function that Python calls has a use for it."""


class _Library(private("core.codegen").JITCodeLibrary):  # type: ignore[misc]
    """A function's LLVM module, and the steps that it calls."""

    def __init__(self, context: Any, name: str) -> None:
        super().__init__(context.codegen(), name)
        self.steps: list[_Translation] = []
        self.enable_object_caching()

    def _pass_builder(self) -> Any:
        """Vectorise loops, but do not unroll them: most are short, and the copies are slow to compile."""
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization = True
        tuning.slp_vectorization = tuning.loop_unrolling = tuning.loop_interleaving = False
        return llvm.create_pass_builder(self._codegen._tm, tuning)

    def _optimize_functions(self, module: Any) -> None:
        """Tidy a function before it is copied into its callers."""
        module.data_layout = self._codegen._data_layout
        builder = self._pass_builder()
        passes = llvm.ModulePassManager()
        for add in (passes.add_sroa_pass, passes.add_instruction_combine_pass, passes.add_simplify_cfg_pass):
            add()
        passes.run(module, builder)

    def reached(self, seen: set["_Library"]) -> Iterator["_Library"]:
        """Yield the libraries of all steps below it, each after one of its callers."""
        for step in self.steps:
            if step.library not in seen:
                seen.add(step.library)
                yield step.library
                yield from step.library.reached(seen)

    def finalize(self) -> None:
        steps = list(self.reached(set()))
        helpers = dict.fromkeys(helper for each in (self, *steps) for helper in each._linking_libraries)
        own = {function.name for function in self._final_module.functions if not function.is_declaration}
        for module in (*(each._final_module for each in steps), *(each._get_module_for_linking() for each in helpers)):
            self._final_module.link_in(module, preserve=True)
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in own:
                # Not internal, or LLVM would copy every stage that has one caller into it.
                function.linkage = "linkonce_odr"
        builder = self._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)
        self._finalize_final_module()


@machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _LowerKernel(typed.BaseNativeLowering):  # type: ignore[misc, name-defined]
    _name, lowering_class = "fjsp_lower_kernel", _Lowering

    def run_pass(self, state: Any) -> Any:
        state.library = _Library(state.targetctx, state.func_id.func_qualname)
        return super().run_pass(state)


def _manager(*passes: type) -> Any:
    manager = machinery.PassManager("fjsp")
    for each in passes:
        manager.add_pass(each)
    manager.finalize()
    return manager


_TYPING = (
    *(untyped.TranslateByteCode, untyped.FixupArgs, untyped.IRProcessing, _SettleTestsForNone, untyped.DeadBranchPrune),
    *(untyped.GenericRewrites, untyped.ReconstructSSA, typed.NopythonTypeInference, typed.PreLowerStripPhis),
)


class KernelCompiler(compiler.CompilerBase):  # type: ignore[misc, name-defined]
    """Compiles a function that Python calls."""

    def define_pipelines(self) -> list[Any]:
        return [_manager(*_TYPING, typed.AnnotateTypes, _LowerKernel, typed.NoPythonBackend)]


class _Translation(compiler.CompilerBase):  # type: ignore[misc, name-defined]
    """A step for certain types. It is lowered only if a call still has those once its caller's types are settled."""

    def __init__(self, step: Step, arguments: tuple[Any, ...]) -> None:
        flags, target = compiler.Flags(), private("core.registry").cpu_target
        flags.error_model, flags.nrt, self._is_inlined = "numpy", False, step.is_inlined
        super().__init__(target.typing_context, target.target_context, None, arguments, None, flags, {})
        self.compile_extra(step.function)
        self.signature = templates.signature(self.state.return_type, *arguments)

    def _compile_core(self) -> None:
        with private("core.targetconfig").ConfigStack().enter(self.state.flags.copy()):
            _manager(*_TYPING).run(self.state)

    @cached_property
    def description(self) -> Any:
        state, describe = self.state, private("core.funcdesc").PythonFunctionDescriptor.from_specialized_function
        facts = state.func_ir, state.typemap, state.return_type, state.calltypes
        return describe(*facts, state.targetctx.mangler, inline=self._is_inlined, noalias=False, abi_tags=[])

    @cached_property
    def library(self) -> _Library:
        context = self.state.targetctx
        library = _Library(context, self.description.qualname)
        with context.push_code_library(library), private("core.targetconfig").ConfigStack().enter(self.state.flags):
            _StepLowering(context, library, self.description, self.state.func_ir, metadata=self.state.metadata).lower()
        # Numba's form of the function is thousands of objects, which every garbage collection would visit.
        self.state.clear()
        self.description.typemap = self.description.calltypes = None
        return library


_translation = cache(_Translation)
