"""The requests that the server answers. None takes a path: projects are named by ids that the shelf gave out."""

import mimetypes
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Depends, FastAPI, Header, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse, PlainTextResponse
from fastapi.staticfiles import StaticFiles

import hybrid
from hybrid.app.actions.commands import COMMANDS
from hybrid.app.actions.searches import problems_of
from hybrid.app.files import exports
from hybrid.app.files.importing import with_file
from hybrid.app.grids import GridName, grid_view
from hybrid.app.server import views
from hybrid.app.server.guard import TOO_LARGE, Guard, Tickets
from hybrid.app.server.shelf import NoSuchProject, Shelf, Workspace
from hybrid.app.server.source_view import source_view
from hybrid.app.server.views import comparison_view
from hybrid.app.state.project import Project, Unread, WouldDiscard, with_a_line
from hybrid.app.state.source import Role
from hybrid.app.state.wording import as_field
from hybrid.data import limits
from hybrid.data.errors import InputError, input_errors
from hybrid.data.option_names import naming_options
from hybrid.data.samples import SAMPLES, samples_folder

_PACKAGE = Path(__file__).parents[2]
_PAGE_FOLDERS = ("app/page", "output/page")
_POLICY_OF_REPORTS = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; frame-ancestors 'self'"

router = APIRouter(prefix="/api")


class Behind(Exception):
    """The page has not seen the project's latest change."""


def _shelf(request: Request) -> Shelf:
    shelf: Shelf = request.app.state.shelf
    return shelf


async def _body(request: Request) -> bytes:
    return await request.body()


TheShelf = Annotated[Shelf, Depends(_shelf)]
Body = Annotated[bytes, Depends(_body)]
FileName = Annotated[str, Query(min_length=1, max_length=255)]
Revision = Annotated[str, Header()]
Edition = Annotated[str | None, Header()]


def _workspace(id_: str, shelf: TheShelf) -> Workspace:
    return shelf.open(id_)


Opened = Annotated[Workspace, Depends(_workspace)]


def _state_on_show(workspace: Opened, edition: Edition = None) -> Unread:
    """Return the project's state, unless the page says that it shows another."""
    with workspace.lock:
        if edition and edition != workspace.edition:
            raise Behind
        return workspace.state


def _project_on_show(state: Annotated[Unread, Depends(_state_on_show)]) -> Project:
    return with_a_line(state)


StateOnShow = Annotated[Unread, Depends(_state_on_show)]
OnShow = Annotated[Project, Depends(_project_on_show)]


def build_app(shelf: Shelf, key: str, port: int, first_file: tuple[str, bytes] | None = None) -> FastAPI:
    """Return the server's application.

    `first_file` is a name and a content. Each tab that is opened at the printed address starts a project with it.
    """
    app = FastAPI(
        openapi_url=None, telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False}
    )
    app.state.shelf = shelf
    app.state.first_file = first_file
    app.state.tickets = Tickets()
    app.middleware("http")(Guard(key, port, _failure))
    app.get("/shown/{ticket}")(_shown)
    app.include_router(router)
    app.get("/")(lambda: FileResponse(_PACKAGE / "app/page/index.html"))
    for suffix, media_type in {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}.items():
        mimetypes.add_type(media_type, suffix)  # Windows may have another type in its registry
    for folder in _PAGE_FOLDERS:
        app.mount(f"/{folder}", StaticFiles(directory=_PACKAGE / folder))
    for kind in (InputError, NoSuchProject, Behind, WouldDiscard, RequestValidationError):
        app.add_exception_handler(kind, _failure)
    return app


def _failure(_: Request, error: Exception) -> Response:
    known: dict[type, tuple[int, str]] = {
        NoSuchProject: (404, "This project is no longer kept here."),
        Behind: (409, "The project had changed elsewhere, so it was loaded anew. Please do that again."),
        RequestValidationError: (400, "The server does not know this request; reload the page."),
    }
    if isinstance(error, WouldDiscard):
        return JSONResponse({"problems": error.args}, 428)
    if type(error) in known:
        status, problem = known[type(error)]
        return JSONResponse({"problems": [problem]}, status)
    return JSONResponse({"problems": problems_of(error)}, 422 if isinstance(error, InputError) else 500)


@router.get("/home")
def home(shelf: TheShelf) -> Response:
    samples = [{"name": name, "about": sample.about} for name, sample in SAMPLES.items()]
    return JSONResponse({"samples": samples, "recent": shelf.recent()})


@router.get("/limits")
def upload_limits() -> Response:
    return JSONResponse({"mostBytes": limits.FILE_BYTES, "tooLarge": TOO_LARGE})


@router.get("/template.xlsx")
def template() -> Response:
    with tempfile.TemporaryDirectory() as folder:
        hybrid.template(path := Path(folder, "line.xlsx"))
        return _download(path.name, path.read_bytes())


@router.post("/projects")
def create(name: FileName, data: Body, shelf: TheShelf) -> Response:
    return _state(shelf.create({"line": (name, data)}))


@router.post("/empty-line")
def create_from_nothing(shelf: TheShelf) -> Response:
    return _state(shelf.create({}))


@router.post("/first-file")
def create_from_first_file(request: Request, shelf: TheShelf) -> Response:
    file = request.app.state.first_file
    return _state(shelf.create({"line": file})) if file else JSONResponse(None)


@router.post("/samples/{name}")
def create_from_sample(name: str, shelf: TheShelf) -> Response:
    if not (sample := SAMPLES.get(name)):
        raise NoSuchProject
    names: dict[Role, str | None] = {"line": name, "team": sample.team, "orders": sample.orders}
    workspace = shelf.create({role: (own, (samples_folder() / own).read_bytes()) for role, own in names.items() if own})
    with workspace.lock:
        project = workspace.current()
        workspace.store(project.but(options=project.options.but(stations=sample.stations)))
    return _state(workspace)


@router.get("/projects/{id_}")
def state(workspace: Opened) -> Response:
    return _state(workspace)


@router.delete("/projects/{id_}")
def delete(workspace: Opened, shelf: TheShelf) -> Response:
    shelf.delete(workspace)
    return JSONResponse({})


@router.post("/projects/{id_}/copy")
def copy(workspace: Opened, shelf: TheShelf) -> Response:
    return _state(shelf.copy(workspace))


@router.post("/projects/{id_}/sources/{role}")
def bring(
    workspace: Opened, role: Role, name: FileName, data: Body, revision: Revision, is_confirmed: bool = False
) -> Response:
    with _changing(workspace, revision):
        workspace.change(with_file(workspace.state, role, name, data, workspace.files, is_confirmed), says_what=True)
    return _state(workspace)


@router.post("/projects/{id_}/commands/{name}")
def command(workspace: Opened, name: str, fields: Body, revision: Revision) -> Response:
    if name not in COMMANDS:
        raise RequestValidationError([])
    with _changing(workspace, revision):
        with input_errors():
            wanted = COMMANDS[name].model_validate_json(fields)
        wanted.run(workspace)
    return _state(workspace)


@router.get("/projects/{id_}/views/job")
def job(workspace: Opened) -> Response:
    return JSONResponse(views.job_view(workspace.job))


@router.get("/projects/{id_}/views/source")
def source(workspace: Opened, state: StateOnShow) -> Response:
    return JSONResponse(source_view(state, workspace.files))


@router.get("/projects/{id_}/views/{name}")
def view(project: OnShow, name: Literal["graph", "board", "comparison"] | GridName) -> Response:
    if name == "graph":
        return JSONResponse(views.graph_view(project.line))
    if name == "board":
        return JSONResponse(views.board_view(project))
    return JSONResponse(comparison_view(project) if name == "comparison" else grid_view(project, name))


@router.get("/projects/{id_}/files/{subject}.{suffix}")
def export(project: OnShow, subject: exports.Subject, suffix: exports.Suffix, scenario: str | None = None) -> Response:
    return _download(
        exports.file_name(project, subject, suffix), exports.file_content(project, subject, suffix, scenario)
    )


@router.get("/projects/{id_}/tickets/{subject}")
def ticket(request: Request, project: OnShow, subject: exports.Subject, scenario: str | None = None) -> Response:
    """Answer with an address at which a frame can show the subject's page."""
    page = exports.file_content(project, subject, "html", scenario)
    return JSONResponse({"address": f"/shown/{request.app.state.tickets.issue(page)}"})


def _shown(ticket: str, request: Request) -> Response:
    if (page := request.app.state.tickets.redeem(ticket)) is None:
        return PlainTextResponse("This page has been shown. Open it again from the workbench.", 404)
    return Response(page, media_type="text/html", headers={"Content-Security-Policy": _POLICY_OF_REPORTS})


@contextmanager
def _changing(workspace: Workspace, revision: str) -> Iterator[None]:
    with workspace.lock, naming_options(as_field):
        if revision != workspace.revision:
            raise Behind
        workspace.notice = ""
        yield
        workspace.renew_revision()


def _state(workspace: Workspace) -> Response:
    with workspace.lock, naming_options(as_field):
        return JSONResponse(views.state_view(workspace))


def _download(name: str, content: bytes) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name)}"
    return Response(content, media_type="application/octet-stream", headers={"Content-Disposition": disposition})
