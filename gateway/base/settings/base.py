from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A table of damlr.toml. A misspelt key is an error, never a silent default."""

    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)
