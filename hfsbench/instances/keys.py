"""What the config entries of this package have in common."""

from pathlib import PurePath
from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    model_validator,
)
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema


def listed(value: Any) -> list[Any]:
    """Let one value stand for a list of it."""
    return list(value) if isinstance(value, list | tuple | range) else [value]


def _path_as_text(value: Any) -> Any:
    return str(value) if isinstance(value, PurePath) else value


Text = Annotated[str, Field(min_length=1), BeforeValidator(_path_as_text)]
Texts = Annotated[
    list[Text], Field(min_length=1), BeforeValidator(listed, json_schema_input_type=str | list[str])
]


class FileKeys(BaseModel):
    """An entry that may name a file. A bare string can stand for the whole entry."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    sheet: Text | None = Field(None, description="The workbook sheet to read.")
    encoding: Text | None = Field(None, description="The file's encoding, such as cp1252 or gbk.")
    decimal: Literal[".", ","] | None = Field(None, description="The file's decimal mark.")

    @classmethod
    def __get_pydantic_json_schema__(
        cls, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        keys = handler.resolve_ref_schema(handler(schema))
        keys["type"] = ["object", "string"]
        return keys


class TableFile(FileKeys):
    """A CSV file or workbook with one row per instance."""

    path: Text = Field(description="The table's file, relative to the config.")

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str | PurePath) else value
