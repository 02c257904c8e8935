"""Alembic's migrations. `docs/files.md` tells how to add one."""

from pathlib import Path

import sqlalchemy as sql
from alembic import command
from alembic.config import Config


def configuration(connection: sql.Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


def upgrade(connection: sql.Connection) -> None:
    """Run the migrations that a database lacks, inside the caller's transaction."""
    command.upgrade(configuration(connection), "head")
