"""The entry point."""

from typing import Any

import click

from lifetest.cli.data_commands import fit_command, palt_command, predict_command
from lifetest.cli.design_commands import (
    allocate_command,
    change_time_command,
    plan_command,
    removals_command,
    simulate_command,
)
from lifetest.cli.engineering_commands import alt_command, demonstrate_command, forecast_command
from lifetest.cli.options import refuse_repeats
from lifetest.cli.output import print_safely, printable
from lifetest.cli.paper_commands import audit_command, init_command, report_command
from lifetest.cli.scheme_command import scheme_command
from lifetest.cli.waiting import status_line
from lifetest.errors import LifetestError


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        print_safely()  # before --help, too
        return super().main(*arguments, **options)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name, command, arguments = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:
            refuse_repeats(command, arguments)
        return name, command, arguments

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with status_line():
                return super().invoke(ctx)
        except LifetestError as error:
            raise _BadInput(printable(str(error))) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise _BadInput(f"cannot write the output: {error}") from None


@click.group(
    cls=_Commands,
    commands=[
        fit_command,
        predict_command,
        forecast_command,
        palt_command,
        alt_command,
        demonstrate_command,
        plan_command,
        allocate_command,
        change_time_command,
        removals_command,
        scheme_command,
        simulate_command,
        audit_command,
        report_command,
        init_command,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="lifetest")
def main() -> None:
    """Life tests that stop at a mix of a failure count and a deadline."""
