"""Django's templates, with short cuts for what a long page does thousands of times.

Each short cut gives what Django gives, and leaves anything unusual to Django. No value of a record is kept.
"""

from collections.abc import Callable
from html import escape
from typing import Any

from django.template import Context, Template, base, defaulttags
from django.template.loaders import base as loading
from django.template.loaders import cached
from django.templatetags.i18n import TranslateNode
from django.templatetags.static import StaticNode
from django.urls import NoReverseMatch, get_script_prefix
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from lab.addresses import address

_MISSING = object()


class _Expression(base.FilterExpression):
    __slots__ = ("first", "rest")

    def __init__(self, token: str, parser: base.Parser) -> None:
        super().__init__(token, parser)
        names = (self.var.lookups if self.is_var and not self.var.translate else None) or ("",)
        self.first: str = "" if any(name.isdigit() for name in names) else names[0]  # blank leaves it to Django
        self.rest: tuple[str, ...] = names[1:]

    def resolve(self, context: Any, ignore_failures: bool = False) -> Any:
        if not self.first:
            return super().resolve(context, ignore_failures)
        try:
            value = _looked_up(context, self.first, self.rest)
        except Exception:  # Django knows which of these are silent
            return super().resolve(context, ignore_failures)
        if value is _MISSING:
            value = None if ignore_failures else ""
        if not self.filters:
            return value
        known = base.FilterExpression.__new__(base.FilterExpression)
        known.var, known.is_var, known.filters = value, False, self.filters
        return known.resolve(context)


def _looked_up(context: Context, first: str, rest: tuple[str, ...]) -> Any:
    for layer in reversed(context.dicts):
        if first in layer:
            value: Any = layer[first]
            break
    else:
        return _MISSING
    if callable(value):
        value = _called(value)
    for name in rest:
        kind = type(value)
        if kind is dict and name in value:
            value = value[name]
        elif value is None or (kind is dict and not hasattr(dict, name)):
            return _MISSING
        elif hasattr(kind, "__getitem__"):
            try:
                value = value[name]
            except (TypeError, AttributeError, KeyError, ValueError, IndexError):
                value = getattr(value, name)
        else:
            value = getattr(value, name)
        if callable(value):
            value = _called(value)
    return value


def _called(function: Callable[[], Any]) -> Any:
    if getattr(function, "do_not_call_in_templates", False):
        return function
    return "" if getattr(function, "alters_data", False) else function()


class _Output(base.VariableNode):
    def render_annotated(self, context: Context) -> str:
        value = self.filter_expression.resolve(context)
        kind = type(value)
        if kind is SafeString:
            return value
        if kind is str and context.autoescape:
            return escape(value)
        return base.render_value_in_context(value, context)


class _Constant(base.Node):
    """A tag whose output depends on nothing but `varies_with`."""

    child_nodelists = ()

    def __init__(self, node: base.Node, varies_with: Callable[[], Any]) -> None:
        self.node, self.varies_with = node, varies_with
        self.outputs: dict[tuple[Any, bool], str] = {}

    def render_annotated(self, context: Context) -> str:
        key = self.varies_with(), context.autoescape
        if key not in self.outputs:
            self.outputs[key] = self.node.render(context)
        return self.outputs[key]


class _Address(defaulttags.URLNode):
    def render(self, context: Context) -> str:
        name, ids = self.view_name.resolve(context), [each.resolve(context) for each in self.args]
        if not isinstance(name, str) or (ids and (type(ids[0]) is not int or ids[0] < 0)):
            return super().render(context)
        try:
            found = address(name, *ids)
        except NoReverseMatch:
            return super().render(context)
        if self.asvar:
            context[self.asvar] = found
            return ""
        return escape(found) if context.autoescape else found


class _Parser(base.Parser):
    def compile_filter(self, token: str) -> base.FilterExpression:
        return _Expression(token, self)

    def extend_nodelist(self, nodelist: base.NodeList, node: Any, token: base.Token) -> None:
        if type(node) is base.VariableNode:
            node = _Output(node.filter_expression)
        elif type(node) is defaulttags.URLNode and len(node.args) < 2 and not node.kwargs:
            node = _Address(node.view_name, node.args, {}, node.asvar)
        elif type(node) is StaticNode and not node.varname and _are_literal(node.path):
            node = _Constant(node, get_script_prefix)
        elif type(node) is TranslateNode:
            message: Any = node.filter_expression
            message.first = ""  # this tag has Django's variable translate what it finds
            if not node.asvar and _are_literal(message, node.message_context):
                node = _Constant(node, get_language)
        super().extend_nodelist(nodelist, node, token)


def _are_literal(*expressions: Any) -> bool:
    return all(each.token[0] in "'\"" and not each.filters for each in expressions if each)


class _Reparsing(loading.Loader):
    def get_template(self, template_name: str, skip: Any = None) -> Template:
        template: Any = super().get_template(template_name, skip)
        tokens, engine = base.Lexer(template.source).tokenize(), self.engine
        parser = _Parser(tokens, engine.template_libraries, engine.template_builtins, template.origin)
        template.nodelist = parser.parse()
        return template


class Loader(cached.Loader, _Reparsing):
    """In place of Django's cached loader."""
