Option Explicit

' The steps of hosts/live/steps/looks.py. A macro gives formats and lists in English, whatever the region.

Public Sub Take(ByVal task As StepRequest)
    Dim item As Variant
    Select Case task.Action
    Case "paint": Paint task, task.Area
    Case "number_format": task.Area.NumberFormat = task.Given("code")
    Case "column_width": task.Area.ColumnWidth = task.Given("size")
    Case "row_height": task.Area.RowHeight = task.Given("size")
    Case "fit_rows": task.Area.Rows.AutoFit
    Case "clear_formats": task.Area.ClearFormats
    Case "unhide_rows": task.Area.EntireRow.Hidden = False
    Case "remove_drop_downs": task.Area.Validation.Delete
    Case "hide_columns": task.Area.EntireColumn.Hidden = True
    Case "fold_columns"
        task.Sheet.Outline.SummaryColumn = xlSummaryOnLeft
        task.Area.EntireColumn.OutlineLevel = 2
        task.Area.EntireColumn.Hidden = True
    Case "fold_rows"
        task.Area.EntireRow.OutlineLevel = 2
        task.Area.EntireRow.Hidden = True
    Case "unfold_columns": task.Area.EntireColumn.OutlineLevel = 1
    Case "set_visible": task.Sheet.Visible = IIf(task.Given("visible"), xlSheetVisible, xlSheetHidden)
    Case "activate": BringForward task
    Case "highlight": Highlight task
    Case "offer": Offer task
    Case "take_any_entry": task.Area.Validation.ShowError = False
    Case "view": SetView task
    Case "print_area": task.Sheet.PageSetup.PrintArea = task.Given("address")
    Case "talk_to_printer"
        #If Mac Then
        #Else
            Application.PrintCommunication = task.Given("talk")
        #End If
    Case "page_layout"
        With task.Sheet.PageSetup
            .Orientation = IIf(task.Given("landscape"), xlLandscape, xlPortrait)
            .PrintTitleRows = task.Given("title_rows")
            .Zoom = False
            .FitToPagesWide = 1
            .FitToPagesTall = False
        End With
    Case "page_breaks"
        task.Sheet.ResetAllPageBreaks
        For Each item In task.Given("rows")
            task.Sheet.Rows(CLng(item)).PageBreak = xlPageBreakManual
        Next item
    Case Else: task.Unknown
    End Select
End Sub

Private Sub Paint(ByVal task As StepRequest, ByVal area As Range)
    If task.Has("font") Then area.Font.Name = task.Given("font")
    If task.Has("size") Then area.Font.Size = task.Given("size")
    Tint task, area
    If task.Has("align") Then area.HorizontalAlignment = Alignment(task.Given("align"))
    If task.Has("vertical") Then area.VerticalAlignment = Alignment(task.Given("vertical"))
    If task.Has("wrap") Then area.WrapText = task.Given("wrap")
    If task.Has("indent") Then area.IndentLevel = task.Given("indent")
    If task.Has("rule") Then
        Rule area.Borders(xlEdgeBottom), task.Colour("rule")
        If area.Rows.Count > 1 Then Rule area.Borders(xlInsideHorizontal), task.Colour("rule")
    End If
End Sub

' What a range and a conditional format have in common.
Private Sub Tint(ByVal task As StepRequest, ByVal target As Object)
    If task.Has("bold") Then target.Font.Bold = task.Given("bold")
    If task.Has("italic") Then target.Font.Italic = task.Given("italic")
    If task.Has("color") Then target.Font.Color = task.Colour("color")
    If task.Has("fill") Then target.Interior.Color = task.Colour("fill")
End Sub

Private Function Alignment(ByVal word As String) As Long
    Select Case word
    Case "left": Alignment = xlLeft
    Case "right": Alignment = xlRight
    Case "top": Alignment = xlTop
    Case "bottom": Alignment = xlBottom
    Case Else: Alignment = xlCenter
    End Select
End Function

Private Sub Rule(ByVal edge As Border, ByVal shade As Long)
    edge.LineStyle = xlContinuous
    edge.Weight = xlThin
    edge.Color = shade
End Sub

Private Sub BringForward(ByVal task As StepRequest)
    task.Book.Activate
    task.Sheet.Activate
End Sub

' Excel reads a rule's relative references from the active cell. The user cannot move it during a macro.
Private Function FromFirstCell(ByVal task As StepRequest) As Range
    BringForward task
    task.Area.Cells(1, 1).Select
    Set FromFirstCell = task.Area
End Function

Private Sub Highlight(ByVal task As StepRequest)
    Dim added As Object
    Set added = FromFirstCell(task).FormatConditions.Add(Type:=xlExpression, Formula1:=task.Given("formula"))
    Tint task, added
    added.StopIfTrue = False
    added.SetFirstPriority
End Sub

Private Sub Offer(ByVal task As StepRequest)
    Dim choices As String
    choices = Join(task.Given("choices"), ",")
    With FromFirstCell(task).Validation
        If choices = "" Then
            .Add xlValidateInputOnly
        Else
            .Add xlValidateList, xlValidAlertStop, xlBetween, choices
        End If
        If task.Given("tip") <> "" Then
            .InputTitle = task.Given("title")
            .InputMessage = task.Given("tip")
        End If
    End With
End Sub

Private Sub SetView(ByVal task As StepRequest)
    BringForward task
    task.Sheet.Range("A1").Select
    With task.Book.Windows(1)
        .DisplayGridlines = task.Given("gridlines")
        .FreezePanes = False
        .Split = False
        .ScrollRow = 1
        .ScrollColumn = 1
        .SplitRow = task.Given("rows")
        .SplitColumn = task.Given("columns")
        If task.Given("rows") + task.Given("columns") > 0 Then .FreezePanes = True
    End With
End Sub
