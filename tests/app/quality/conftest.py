from tests.app.quality.staffroom import by_steps, gappy
from tests.app.user import user

__all__ = ["by_steps", "gappy", "user"]
