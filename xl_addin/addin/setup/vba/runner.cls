Option Explicit

' Where Python hands in its steps, a batch at a time. Any cell or shape can call a macro by name, so nothing
' is done without the ticket that a click gave to its Python, and never for a cell.

' The same as in hosts/live/batch.py.
Private Const REVISION As Long = 4
Private Const THE_END As String = "`end"
' What every release calls the steps that this class takes itself.
Private Const OWN_STEPS As String = "desk"

' The workbook of each click that is under way, by its ticket.
Private clicks As New Collection
Private settings As New ExcelSettings
Private task As New StepRequest
Private asker As New QuestionSteps, editor As New EditSteps, painter As New LookSteps, plotter As New ChartSteps

' Python starts later, and on a Mac the user may have turned to another workbook by then.
Public Function NewTicket() As String
    Dim ticket As String
    Randomize
    ticket = CStr(1 + Int(Rnd * 9999999)) & CStr(Int(Rnd * 9999999))
    clicks.Add Application.ActiveWorkbook, ticket
    NewTicket = ticket
End Function

Public Sub Remember()
    settings.Remember
End Sub

Public Sub Restore()
    settings.Restore
End Sub

Public Sub EndTicket(ByVal ticket As String)
    If IsValid(ticket) Then clicks.Remove ticket
    If clicks.Count > 0 Then Exit Sub
    ' A workbook that is still held cannot be unloaded.
    Set task = New StepRequest
    Set plotter = New ChartSteps
End Sub

Public Function Serve(ByVal ticket As String, ByVal request As String) As String
    Dim lines As Variant, i As Long
    If IsForCell() Then Exit Function
    If Not IsValid(ticket) Then
        ' So that there is no second guess.
        Set clicks = New Collection
        Exit Function
    End If
    If Right$(request, Len(THE_END)) <> THE_END Then Exit Function
    lines = Split(request, "`")
    For i = 0 To UBound(lines) - 1
        If Left$(lines(i), 1) <> "!" Then
            lines(i) = Outcome(lines(i), ticket)
        Else
            ' Later steps depend on this one.
            lines(i) = Outcome(Mid$(lines(i), 2), ticket)
            If Left$(lines(i), 1) = "-" Then
                ReDim Preserve lines(0 To i + 1)
                lines(i + 1) = "end"
                Exit For
            End If
        End If
    Next i
    Serve = Join(lines, "`")
End Function

Private Function IsForCell() As Boolean
    On Error Resume Next
    IsForCell = (TypeName(Application.Caller) = "Range")
End Function

Private Function IsValid(ByVal ticket As String) As Boolean
    On Error Resume Next
    IsValid = IsObject(clicks.Item(ticket))
End Function

Private Function Outcome(ByVal spelling As String, ByVal ticket As String) As String
    Dim dot As Long, bar As Long
    On Error GoTo refused
    dot = InStr(spelling, ".")
    bar = InStr(spelling, "|")
    task.Begin Mid$(spelling, dot + 1, bar - dot - 1), Mid$(spelling, bar)
    Select Case Left$(spelling, dot - 1)
    Case "looks": painter.Take task
    Case "edits": editor.Take task
    Case "charts": plotter.Take task
    Case "questions": asker.Take task
    Case OWN_STEPS: Take ticket
    Case Else: task.Unknown
    End Select
    Outcome = "+" & task.Answer
    Exit Function
refused:
    Outcome = "-" & Escaped(Err.Description)
End Function

' Every later release of the package relies on "hello" and "leave" as they are.
Private Sub Take(ByVal ticket As String)
    Select Case task.Action
    Case "hello": task.Say Array(REVISION, BookName(ticket))
    Case "echo": task.Say Array(task.Given("text"))
    Case "open"
        Set task.Book = Application.Workbooks(task.Given("book"))
        If task.Given("quietly") Then settings.TurnOff
    Case "restore": settings.Restore
    Case "leave": EndTicket ticket
    Case Else: task.Unknown
    End Select
End Sub

' A workbook that has been closed has none.
Private Function BookName(ByVal ticket As String) As String
    On Error Resume Next
    BookName = clicks.Item(ticket).Name
End Function
